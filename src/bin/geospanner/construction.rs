//! The options of `build` that choose a graph.

use clap::Args;
use geospanner::io::Geometry;
use geospanner::metric::DistanceMatrix;
use geospanner::networks::MissingEdge;
use geospanner::petgraph::EdgeType;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::{Builder, ConeBuilder, Cones, Half, Method, Point, limits};

use crate::failure::{Failure, Result};
use crate::graph::{Graph, length, without_points};
use crate::options::one_of;
use crate::output::tell;
use crate::progress::timed;
use crate::task::{Task, dispatch};

#[derive(Args)]
pub struct Construction {
    /// The stretch, above 1: no trip is longer than T times the straight line
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    #[arg(required_unless_present = "cones", conflicts_with = "cones")]
    pub stretch: Option<f64>,
    /// The construction
    #[arg(long, value_name = "M", default_value = Method::default().name())]
    #[arg(value_parser = one_of(Method::ALL, Method::name))]
    pub method: Method,
    /// For yao and theta, the number of cones in place of -t: from 3 in the plane, 6m² in space
    #[arg(long, value_name = "K")]
    cones: Option<usize>,
    /// For yao and theta in the plane, use only every other cone
    #[arg(long, value_name = "HALF", value_parser = one_of(&[Half::Even, Half::Odd], half_name))]
    half: Option<Half>,
    /// Stop rather than store more than N edges or pairs
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_SIZE_LIMIT)]
    pub size_limit: usize,
}

fn half_name(half: Half) -> &'static str {
    if half == Half::Odd { "odd" } else { "even" }
}

pub struct Built {
    pub graph: Graph,
    /// The stretch that is guaranteed. Few cones guarantee none.
    pub guarantee: Option<f64>,
    /// The number of cones, for a method that has them.
    pub cones: Option<usize>,
}

impl Construction {
    /// The graph, and the seconds that it took.
    pub fn build(&self, geometry: &Geometry, seed: u64) -> Result<(Built, f64)> {
        let (built, seconds) =
            timed("building", |bar| match (self.cone_builder(), self.stretch) {
                (Some(builder), _) => dispatch(geometry, builder.on_progress(bar.hook())),
                (None, Some(stretch)) if self.half.is_none() => {
                    let builder = self.builder(stretch, seed).on_progress(bar.hook());
                    Ok(Built {
                        graph: dispatch(geometry, builder)?,
                        guarantee: Some(stretch),
                        cones: None,
                    })
                }
                _ => {
                    Err(Failure::Usage("--cones and --half need --method yao or theta".to_owned()))
                }
            })?;
        if built.guarantee.is_none() {
            tell(
                "warning: no stretch is guaranteed with these cones; `geospanner check` measures it",
            );
        }
        Ok((built, seconds))
    }

    /// The edges that a graph lacks, and the seconds that finding them took.
    pub fn missing_edges<Ty: EdgeType>(
        &self,
        geometry: &Geometry,
        graph: &Graph<Ty>,
        seed: u64,
    ) -> Result<(Vec<MissingEdge<NodeIndex>>, f64)> {
        let stretch = self.stretch.ok_or(Failure::Usage("--keep needs -t".to_owned()))?;
        timed("completing", |bar| {
            dispatch(
                geometry,
                Completing { builder: self.builder(stretch, seed).on_progress(bar.hook()), graph },
            )
        })
    }

    fn builder(&self, stretch: f64, seed: u64) -> Builder {
        Builder::new(stretch).method(self.method).seed(seed).size_limit(self.size_limit)
    }

    fn cone_builder(&self) -> Option<ConeBuilder> {
        let cones = self.cones.map(Cones::Count).or(self.stretch.map(Cones::Stretch))?;
        let builder = match self.method {
            Method::Yao => ConeBuilder::yao(cones),
            Method::Theta => ConeBuilder::theta(cones),
            _ => return None,
        };
        Some(self.half.into_iter().fold(builder.size_limit(self.size_limit), ConeBuilder::half))
    }
}

impl Task for Builder {
    type Output = Graph;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Graph> {
        Ok(without_points(self.build(points)?))
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Graph> {
        Ok(without_points(self.build_metric(&matrix.points(), matrix)?))
    }
}

impl Task for ConeBuilder {
    type Output = Built;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Built> {
        let graph = without_points(self.build(points)?);
        Ok(Built { graph, guarantee: self.stretch(D)?, cones: Some(self.cone_count(D)?) })
    }

    fn run_matrix(self, _: &DistanceMatrix) -> Result<Built> {
        Err(Failure::Usage("cones need coordinates, but the file has only distances".to_owned()))
    }
}

struct Completing<'a, Ty> {
    builder: Builder,
    graph: &'a Graph<Ty>,
}

impl<Ty: EdgeType> Task for Completing<'_, Ty> {
    type Output = Vec<MissingEdge<NodeIndex>>;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output> {
        Ok(self.builder.missing_edges(self.graph, |node| points[node.index()], length)?)
    }

    fn run_matrix(self, _: &DistanceMatrix) -> Result<Self::Output> {
        Err(Failure::Usage("--keep needs coordinates, but the file has only distances".to_owned()))
    }
}
