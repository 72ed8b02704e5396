//! The path-greedy spanner: take the pairs shortest first, and join those that no path serves.
//!
//! When a pair's turn comes, every shorter pair is within the stretch, so a witness that serves
//! it proves that a short path exists. Skipping such pairs therefore changes no edge.

use super::crowd::{Crowd, Member, Scene};
use super::rounds::{self, Candidate, Rounds, Terms};
use crate::control::Control;
use crate::paths::{Landmarks, Outcome, Path, Roads};
use crate::space::{Cloud, Id, Link, Tree};
use crate::{Result, Stage, parallel};

/// The edges of the greedy spanner of distinct points.
pub(super) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    control: &Control,
) -> Result<Vec<Link>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let terms = Terms::new(&tree, stretch);
    let (mut rounds, mut crowd) = (Rounds::new(&terms), Crowd::new(&terms));
    let mut landmarks = Landmarks::new();
    loop {
        let surveys = rounds.next(control)?;
        let range = if surveys.is_some() { rounds.range } else { f64::INFINITY };
        let mut listed = Vec::new();
        for survey in surveys.into_iter().flatten() {
            listed.extend(survey.candidates);
            for site in survey.crowded.into_iter().chain(survey.blocked) {
                let settled = std::mem::replace(&mut rounds.settled[site as usize], f64::INFINITY);
                crowd.admit(Member::new(site, settled));
            }
        }
        let report = || control.report(Stage::Pairs, 0, listed.len());
        crowd.refill(Scene { graph: &rounds.graph, landmarks: &landmarks, range }, report)?;
        parallel::sort_by(&mut listed, |a, b| a.order(b, &tree.inputs));

        // Merge the round's list with the crowd's queue.
        let mut listed = listed.into_iter().peekable();
        for step in 1_usize.. {
            let turn = crowd.pop_if(|pair| {
                pair.chord <= range
                    && listed.peek().is_none_or(|next| pair.order(next, &tree.inputs).is_lt())
            });
            let pair = turn.as_ref().map(|turn| turn.pair).or_else(|| listed.next());
            let Some(Candidate { owner, other, .. }) = pair else { break };
            if step % 4096 == 0 {
                control.report(Stage::Pairs, step, step + listed.len() + crowd.len())?;
                control.check_size("edges", rounds.edges)?;
            }
            let query = terms.query(owner, other, usize::MAX);
            let path = match landmarks.serve(
                &Roads::new(&tree, &rounds.graph),
                &rounds.graph,
                None,
                &query,
            ) {
                Outcome::Served(path) => path,
                Outcome::TooFar | Outcome::Unknown => {
                    let length = tree.distance(owner, other);
                    landmarks.join(&mut rounds.graph, owner, other, length);
                    rounds.edges += 1;
                    Path { end: other, length }
                }
            };
            if let Some(turn) = turn {
                let range = terms.growth * turn.pair.chord;
                crowd.record(turn, path);
                crowd
                    .refill(Scene { graph: &rounds.graph, landmarks: &landmarks, range }, || {
                        Ok(())
                    })?;
            }
        }
        if range == f64::INFINITY {
            return Ok(rounds::links(&tree, &rounds.graph, rounds.edges));
        }
    }
}
