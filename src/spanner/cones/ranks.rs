//! The exact order of points along a direction.
//!
//! Whether one point is in another's cone depends only on such orders. With exact ranks, a search
//! compares whole numbers, and skips a run of points along a wall as surely as any other.

use std::cmp::Ordering;

use crate::geometry::Id;
use crate::geometry::vector::{self, rounding};

/// 2^200. It makes whole numbers of a direction's coordinates, so that no product loses a bit to
/// underflow, and no product with an accepted coordinate overflows.
const SCALE: f64 = (1u128 << 100) as f64 * (1u128 << 100) as f64;

/// For each point, the number of different values of `direction·point` below its own.
pub(super) fn ranks<const D: usize>(points: &[[f64; D]], direction: &[f64; D]) -> Vec<u32> {
    let direction = direction.map(|x| (x * SCALE).round());
    let exact = |a: Id, b: Id| compare(&direction, &points[a as usize], &points[b as usize]);
    let rough = |point| vector::dot(&direction, point);
    let mut order: Vec<_> = points.iter().map(rough).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut ranks = vec![0; points.len()];
    let mut number = |order: &[(_, Id)]| {
        let mut rank = 0;
        for (at, &(_, id)) in order.iter().enumerate() {
            match exact(order[at.saturating_sub(1)].1, id) {
                Ordering::Less => rank += 1,
                Ordering::Equal => {}
                Ordering::Greater => return false,
            }
            ranks[id as usize] = rank;
        }
        true
    };
    if !number(&order) {
        order.sort_by(|a, b| exact(a.1, b.1));
        number(&order);
    }
    ranks
}

/// Compares `direction·a` with `direction·b`, as if nothing were rounded.
#[inline]
fn compare<const D: usize>(direction: &[f64; D], a: &[f64; D], b: &[f64; D]) -> Ordering {
    let offset = vector::sub(a, b);
    let value = vector::dot(direction, &offset);
    let size = vector::dot(&direction.map(f64::abs), &offset.map(f64::abs));
    if value.abs() > rounding::<D>() * size {
        return value.total_cmp(&0.0);
    }
    if size == 0.0 {
        return Ordering::Equal;
    }
    let factors = (0..D).flat_map(|k| [(direction[k], a[k]), (direction[k], -b[k])]);
    sign_of_sum(factors.flat_map(|(x, y)| [x * y, x.mul_add(y, -(x * y))]))
}

/// The exact sign of a sum of up to twelve floats. The sum is kept as parts that share no bit and
/// grow in size, so the last part that is not zero outweighs the rest.
fn sign_of_sum(parameters: impl Iterator<Item = f64>) -> Ordering {
    let mut parts = [0.0; 12];
    for (count, mut carry) in parameters.filter(|&term| term != 0.0).enumerate() {
        for part in &mut parts[..count] {
            let sum = carry + *part;
            let taken = sum - carry;
            *part = (carry - (sum - taken)) + (*part - taken);
            carry = sum;
        }
        parts[count] = carry;
    }
    parts.iter().rfind(|&&part| part != 0.0).map_or(Ordering::Equal, |part| part.total_cmp(&0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;

    #[test]
    fn ranks_agree_with_whole_numbers_where_floats_round() {
        let [x, y] = [(1i128 << 52) + 1, (1 << 52) - 1];
        let near = |at: f64| ((1u64 << 50) as f64) + at;
        let points: Vec<_> = Shape::Grid.points::<2>(400, 0).map(|point| point.map(near)).collect();
        let points = [&points[..], &points[..9]].concat();
        let value = |point: &[f64; 2]| x * point[0] as i128 - y * point[1] as i128;
        let direction = [x as f64, -y as f64].map(|whole| whole * f64::EPSILON);
        let ranks = ranks(&points, &direction);
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert_eq!(ranks[a].cmp(&ranks[b]), value(&points[a]).cmp(&value(&points[b])));
        }
    }

    #[test]
    fn the_smallest_float_counts_beside_the_largest_coordinate() {
        let points = [[1e150, 5e-324], [1e150, 0.0], [1e150, 1e-323]];
        assert_eq!(ranks(&points, &[1.0, 0.3]), [1, 0, 2]);
    }
}
