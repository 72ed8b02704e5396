//! The bytes of a saved router. `docs/routing.md` describes them.

use std::io::{self, Read};

use twox_hash::XxHash64;

use crate::Error;
use crate::geometry::Id;

const MAGIC: &[u8; 16] = b"geospanner route";

/// The version that holds a [`Fingerprint::Hash`].
const VERSION_WITH_HASH: u64 = 1;

/// The version that holds a [`Fingerprint::Sum`], and is otherwise the same.
const VERSION_WITH_SUM: u64 = 2;

/// The numbers after the version.
const FIELDS: usize = 7;

/// Why a saved router was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// Reading failed.
    #[error("cannot read the router: {0}")]
    Io(#[from] io::Error),
    /// The file is of some other kind.
    #[error("this is not a saved router")]
    Foreign,
    /// The file is in a version of the format that this release does not know.
    #[error(
        "the router is saved in version {found} of the format, but this release reads versions 1 and 2"
    )]
    Version {
        /// The version that the file names.
        found: u64,
    },
    /// The file ends too soon.
    #[error("the saved router is cut short")]
    Cut,
    /// The file has changed since it was saved.
    #[error("the saved router is damaged")]
    Damaged,
    /// The router was saved for another graph.
    #[error("the router was saved for another graph: they differ in {difference}")]
    OtherGraph {
        /// What differs.
        difference: &'static str,
    },
    /// The graph itself was refused, or the work was stopped.
    #[error(transparent)]
    Refused(#[from] Error),
}

/// What a file knows of the weights.
#[derive(Clone, Copy)]
pub(super) enum Fingerprint {
    /// It changes with any bit of a weight.
    Hash(u64),
    /// It changes little with their last bits. Lengths on the globe need that, since they come from
    /// the platform's sine and arcsine.
    Sum(f64),
}

/// What a file holds. Nodes and edges are named by their numbers in the graph.
pub(super) struct SavedRouter {
    pub is_directed: bool,
    pub edges: u64,
    pub ends_hash: u64,
    pub weights: Fingerprint,
    pub order: Vec<Id>,
    /// Ascending.
    pub closed: Vec<u32>,
    /// Nodes that an earlier graph joined, and this one does not.
    pub absent: Vec<[Id; 2]>,
}

pub(super) fn hash(bytes: &[u8]) -> u64 {
    XxHash64::oneshot(0, bytes)
}

fn seal(bytes: &mut Vec<u8>) {
    bytes.extend(hash(bytes).to_le_bytes());
}

/// Appends exactly `count` bytes. It never takes more memory than the source has given.
fn take(source: &mut dyn Read, count: u64, bytes: &mut Vec<u8>) -> Result<(), LoadError> {
    if source.take(count).read_to_end(bytes)? as u64 == count {
        Ok(())
    } else {
        Err(LoadError::Cut)
    }
}

/// Appends `count` bytes and the hash of all so far, and gives where the former stand.
fn take_sealed(
    source: &mut dyn Read,
    count: u64,
    bytes: &mut Vec<u8>,
) -> Result<std::ops::Range<usize>, LoadError> {
    let start = bytes.len();
    take(source, count + 8, bytes)?;
    let (sealed, seal) = bytes.split_at(bytes.len() - 8);
    if hash(sealed).to_le_bytes() == seal {
        Ok(start..sealed.len())
    } else {
        Err(LoadError::Damaged)
    }
}

impl SavedRouter {
    pub fn to_bytes(&self) -> Vec<u8> {
        let [nodes, closed, absent] =
            [self.order.len(), self.closed.len(), self.absent.len()].map(|it| it as u64);
        let (version, weights) = match self.weights {
            Fingerprint::Hash(hash) => (VERSION_WITH_HASH, hash),
            Fingerprint::Sum(sum) => (VERSION_WITH_SUM, sum.to_bits()),
        };
        let header = [
            version,
            self.is_directed.into(),
            nodes,
            self.edges,
            closed,
            absent,
            self.ends_hash,
            weights,
        ];
        let mut bytes = MAGIC.to_vec();
        bytes.extend(header.iter().flat_map(|field| field.to_le_bytes()));
        seal(&mut bytes);
        let lists = self.order.iter().chain(&self.closed).chain(self.absent.as_flattened());
        bytes.extend(lists.flat_map(|number| number.to_le_bytes()));
        seal(&mut bytes);
        bytes
    }

    /// Reads a whole source. Every number in the result is in range, and the order has each node once.
    pub fn read(source: &mut dyn Read) -> Result<Self, LoadError> {
        let mut bytes = Vec::new();
        let start = take(source, MAGIC.len() as u64 + 8, &mut bytes);
        if bytes.iter().zip(MAGIC).any(|(byte, own)| byte != own) {
            return Err(LoadError::Foreign);
        }
        start?;
        let word = |bytes: &[u8], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
        let found = word(&bytes[MAGIC.len()..], 0);
        let fingerprint = match found {
            VERSION_WITH_HASH => Fingerprint::Hash,
            VERSION_WITH_SUM => |bits| Fingerprint::Sum(f64::from_bits(bits)),
            _ => return Err(LoadError::Version { found }),
        };
        let header = take_sealed(source, 8 * FIELDS as u64, &mut bytes)?;
        let fields: [u64; FIELDS] = std::array::from_fn(|at| word(&bytes[header.clone()], at));
        let [directed, nodes, edges, closed, absent, ends_hash, weights] = fields;
        if directed > 1
            || [nodes, edges, closed, absent].iter().any(|&count| count > u32::MAX.into())
        {
            return Err(LoadError::Damaged);
        }
        let body = take_sealed(source, 4 * (nodes + closed + 2 * absent), &mut bytes)?;
        let mut order: Vec<_> =
            bytes[body].as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)).collect();
        let absent = order.split_off((nodes + closed) as usize);
        let closed = order.split_off(nodes as usize);
        let mut is_listed = vec![false; order.len()];
        let is_new = |&node: &Id| {
            is_listed.get_mut(node as usize).is_some_and(|it| !std::mem::replace(it, true))
        };
        let is_sound = order.iter().all(is_new)
            && closed.iter().all(|&edge| u64::from(edge) < edges)
            && absent.iter().all(|&node| u64::from(node) < nodes);
        if !is_sound || source.take(1).read_to_end(&mut bytes)? > 0 {
            return Err(LoadError::Damaged);
        }
        let absent = absent.as_chunks().0.to_vec();
        Ok(SavedRouter {
            is_directed: directed == 1,
            edges,
            ends_hash,
            weights: fingerprint(weights),
            order,
            closed,
            absent,
        })
    }
}
