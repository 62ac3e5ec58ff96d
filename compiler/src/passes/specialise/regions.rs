//! Chooses the pieces of a function that get fast code, and builds it.
//!
//! Every hot piece gets it once: the whole function if that is called over and over, and otherwise
//! each outermost loop. Inner loops get *spare* code too, for general code to enter after it has
//! had to take over, and innermost loops get it for other outlooks. A budget limits only spare code.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::fast;
use super::homes::Homes;
use super::source::{Point, Source};
use crate::analysis::loops::{LoopId, Loops};
use crate::analysis::shapes::Outlook;
use crate::budgets;
use crate::ir::ssa::Function;
use crate::ir::{BlockId, FunctionId, GlobalId};

/// After this many tries in a row that do not reach a loop's end, its next version takes over.
pub const MOST_TRIES: i64 = 8;

/// Blocks that are entered at the first, in reverse postorder.
#[derive(Clone, Copy)]
pub struct Region<'a> {
    pub blocks: &'a [BlockId],
    pub outlook: Outlook,
    pub is_spare: bool,
    /// The entrance's count of tries, and what to set it to whenever the loop runs to its end.
    pub tries: Option<(GlobalId, i64)>,
}

/// A region's fast code. It returns 0 if it has refused to start, and otherwise the number, from
/// 1, of the point at which general code is to go on.
#[derive(Clone)]
pub struct Version {
    pub function: FunctionId,
    pub points: Vec<Point>,
    pub may_refuse: bool,
    pub may_deoptimise: bool,
}

#[derive(Clone)]
pub struct Entrance {
    /// In the order in which to try them.
    pub versions: Vec<Version>,
    /// The word that counts tries, if there may be several versions.
    pub tries: Option<GlobalId>,
}

#[derive(Default)]
pub struct Regions {
    /// Where the fast code for the whole function may ask general code to go on.
    pub whole: Vec<Point>,
    /// By the block at which they start.
    pub entrances: SecondaryMap<BlockId, Option<Entrance>>,
}

/// What is left of the budgets for spare code, in the whole program.
pub struct Room {
    /// For the loops that it is made from.
    source: usize,
    /// For the code that other outlooks make, which can be a hundred times larger than its source.
    other_outlooks: usize,
}

impl Room {
    pub fn full() -> Self {
        Self { source: budgets::SPARE_CODE.get(), other_outlooks: budgets::OTHER_OUTLOOKS.get() }
    }
}

pub fn build(
    source: &Source,
    is_hot: bool,
    homes: &mut Homes,
    output: &mut PrimaryMap<FunctionId, Function>,
    room: &mut Room,
) -> Regions {
    let mut regions = Regions::default();
    let usual =
        |blocks, is_spare| Region { blocks, outlook: Outlook::Usual, is_spare, tries: None };
    let mut is_covered = false;
    if let Some(signature) = &source.context.signatures[source.id] {
        (output[signature.function], regions.whole) = fast::whole(source, signature, homes);
        is_covered = regions.whole.is_empty() && fast::accepts_anything(source, signature);
    } else if is_hot {
        let version = fast::region(source, usual(&source.cfg.order, false), homes, output);
        regions.entrances[Function::ENTRY] =
            Some(Entrance { versions: vec![version], tries: None });
    }

    let loops = Loops::new(source.function, &source.cfg);
    let members = loops.members(&source.cfg);
    // Whether general code never runs inside each loop.
    let mut covered = SecondaryMap::<LoopId, bool>::new();
    for (id, it) in loops.all.iter().rev() {
        covered[id] = it.parent.map_or(is_covered, |parent| covered[parent]);
        let is_spare = is_hot || it.parent.is_some();
        // Innermost loops need the room most, so one in the middle must leave some for its own.
        let cost = if it.is_innermost { it.size } else { it.size * 2 };
        if covered[id] || is_spare && cost > room.source {
            continue;
        }
        room.source -= if is_spare { cost } else { 0 };
        let name = format!("{}.tries{}", source.function.name, it.header.as_u32());
        let tries = it.is_innermost.then(|| homes.add_word(name));
        let first = Region { tries: tries.map(|it| (it, 0)), ..usual(&members[id], is_spare) };
        let mut versions = vec![fast::region(source, first, homes, output)];
        covered[id] = !versions[0].may_refuse && !versions[0].may_deoptimise;
        for outlook in [Outlook::Wide, Outlook::Floats].into_iter().filter(|_| it.is_innermost) {
            let has_room = room.source >= it.size && room.other_outlooks > 0;
            if !covered[id] && has_room && differs(source, &members[id], outlook) {
                // The next run of the loop gives the version before this one a single try.
                let tries = tries.map(|it| (it, MOST_TRIES * versions.len() as i64));
                let region = Region { outlook, is_spare: true, tries, ..first };
                let version = fast::region(source, region, homes, output);
                room.source -= it.size;
                room.other_outlooks =
                    room.other_outlooks.saturating_sub(output[version.function].size());
                versions.push(version);
            }
        }
        regions.entrances[it.header] = Some(Entrance { versions, tries });
    }
    regions
}

/// Whether some value in the blocks has another shape for this outlook than for the usual one.
fn differs(source: &Source, blocks: &[BlockId], outlook: Outlook) -> bool {
    let [usual, other] = [Outlook::Usual, outlook].map(|it| source.shapes(it));
    let mut values = blocks.iter().flat_map(|&block| source.function.blocks[block].vars());
    values.any(|value| {
        usual.on_entry(value) != other.values[value] && usual.values[value] != other.values[value]
    })
}
