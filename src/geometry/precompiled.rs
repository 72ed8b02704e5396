//! Where generics stop: the plane and space are compiled once, in this crate.
//!
//! A function that is generic in the dimension is compiled in the crate that calls it: again at
//! each edit there, and unoptimised in a debug build. So the public functions only copy their input
//! into a [`Cloud`](super::Cloud), and reach the algorithms through [`precompiled`]. Other dimensions are
//! compiled by the caller that has them, at their exact size, and cost nobody else any time.

/// Calls `function(cloud, arguments…)`, where `cloud` is a `&Cloud<D>`. For 2 and 3 dimensions,
/// which include the globe, the call goes through a function that is not generic.
macro_rules! precompiled {
    ($function:ident($cloud:ident $(, $argument:ident: $kind:ty)*) -> $output:ty) => {{
        #[inline(never)]
        fn plane(cloud: &$crate::geometry::Cloud<2> $(, $argument: $kind)*) -> $output {
            $function(cloud $(, $argument)*)
        }
        #[inline(never)]
        fn space(cloud: &$crate::geometry::Cloud<3> $(, $argument: $kind)*) -> $output {
            $function(cloud $(, $argument)*)
        }
        // The compiler generates no code for a branch that a constant rules out.
        if const { D == 2 } {
            plane($cloud.in_dimension() $(, $argument)*)
        } else if const { D == 3 } {
            space($cloud.in_dimension() $(, $argument)*)
        } else {
            $function($cloud $(, $argument)*)
        }
    }};
}

pub(crate) use precompiled;
