//! Makes a region's versions, following contexts from its header until no new one turns up.

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::SecondaryMap;

use super::context::{Context, Holding, Shape};
use super::emitter::{Destination, Emitter, Path};
use super::guesses::Guesses;
use super::regions::Region;
use crate::analysis::facts::{Facts, State};
use crate::analysis::loops::LoopId;
use crate::budgets;
use crate::ir::{Block, BlockId, Builder, Condition, Function, Kinds, LocalId, Program, Var};

/// How general code gets into a region's fast code and back.
pub struct Entrance {
    pub header: BlockId,
    pub block: BlockId,
    /// The region's general blocks.
    pub region: Vec<BlockId>,
    /// The fast blocks that jump to general code outside the region.
    pub exits: Vec<BlockId>,
    /// The fast blocks that go back to the header, since a variable is not of the kind expected.
    pub refusals: Vec<BlockId>,
    pub shared_locals: BTreeSet<LocalId>,
}

/// Adds the fast code to the function, unless it takes more than `room` instructions.
pub fn build(
    program: &Program,
    facts: &Facts,
    state: &mut State,
    region: &Region,
    function: &mut Function,
    room: &mut usize,
) -> Option<Entrance> {
    let guesses = Guesses::new(region, facts, state);
    let block = function.blocks.push(Block::default());
    let emitter = Emitter {
        program,
        facts,
        region,
        guesses: &guesses,
        state,
        step: region.header,
        code: Builder::new(function, block),
        context: Context::default(),
        prefers: None,
        is_detour: false,
        finished: Vec::new(),
        locals: Default::default(),
        shared_locals: BTreeSet::new(),
    };
    let mut explorer = Explorer {
        emitter,
        limit: (budgets::VERSIONS_PER_REGION.get() / region.steps.len())
            .clamp(1, budgets::VERSIONS_PER_STEP.get()),
        versions: Vec::new(),
        of_step: SecondaryMap::new(),
        queue: VecDeque::new(),
    };
    let params = explorer.enter()?;
    let first_edges = explorer.take_edges(None);
    let refused = first_edges.iter().filter(|(_, target)| matches!(target, Target::General(_)));
    let refusals = refused.map(|(path, _)| path.block).collect();
    while let Some(version) = explorer.queue.pop_front() {
        explorer.emit(version);
    }
    let (exits, size) = explorer.join_up(first_edges);
    *room = room.checked_sub(size)?;
    let shared_locals = explorer.emitter.shared_locals;
    if let Some(params) = params {
        function.params = params;
    }
    Some(Entrance {
        header: region.header,
        block,
        region: region.steps.clone(),
        exits,
        refusals,
        shared_locals,
    })
}

/// One step's fast code for one context.
struct Version {
    step: BlockId,
    /// Where its code starts, and what it assumes.
    start: Path,
    edges: Vec<(Path, Target)>,
    queued: bool,
}

#[derive(Clone, Copy)]
enum Target {
    Version(usize),
    General(Destination),
}

struct Explorer<'a, 's> {
    emitter: Emitter<'a, 's>,
    /// How many versions a step gets, besides a last one that takes every other context.
    limit: usize,
    versions: Vec<Version>,
    of_step: SecondaryMap<BlockId, Vec<usize>>,
    queue: VecDeque<usize>,
}

impl Explorer<'_, '_> {
    /// Emits the way in. Gives the function's new parameters if the region is all of it.
    fn enter(&mut self) -> Option<Option<Vec<Var>>> {
        let emitter = &mut self.emitter;
        let (region, header) = (emitter.region, emitter.region.header);
        if !emitter.move_to(header) {
            return None;
        }
        let Some(id) = region.loops.headed_by(header) else {
            let params = region.general.params.iter().map(|&param| {
                emitter.define(param, Shape::of(emitter.program.repr(region.general, param)))
            });
            let params = params.collect();
            emitter.finished.push((emitter.path(), Destination::Step(header)));
            return Some(Some(params));
        };

        // A variable that starts as an integer or None and becomes a float tends to stay one, so
        // that guess gets the first version. If it is wrong, the uses find out the kinds.
        let doubtful = self.prepare_loop(id);
        let emitter = &mut self.emitter;
        if !doubtful.is_empty() {
            let without_guess =
                Path { block: emitter.code.new_block(), is_detour: true, ..emitter.path() };
            for &(var, kind) in &doubtful {
                let value = emitter.operand(var.into());
                emitter.code.leave_if(false, Condition::Is(kind), &[value], without_guess.block);
            }
            for (var, kind) in doubtful {
                emitter.unboxed(var, Shape::for_kinds(kind));
            }
            emitter.finished.push((without_guess, Destination::Step(header)));
        }
        emitter.finished.push((emitter.path(), Destination::Step(header)));
        Some(None)
    }

    /// Unboxes, ahead of a loop, the variables in it that have one likely kind. Gives those that
    /// have several, each with the likeliest.
    fn prepare_loop(&mut self, id: LoopId) -> Vec<(Var, Kinds)> {
        let emitter = &mut self.emitter;
        let liveness = &emitter.facts.liveness;
        let live = liveness.live_in(emitter.region.id, emitter.step);
        // What only passes through a loop should not multiply its versions.
        for var in emitter.context.vars() {
            if emitter.guesses.varies(var) && !emitter.guesses.is_named_in(id, var) {
                emitter.convert(var, Holding::GENERAL);
            }
        }
        let mut doubtful = Vec::new();
        let mut unbox = Vec::new();
        for (var, numeric) in
            emitter.guesses.named_in(id).filter(|it| liveness.slots.is_in(live, it.0))
        {
            let fact = emitter.state.fact(var);
            let expected = emitter.guesses.expected(var, fact);
            match (emitter.shape(var), expected) {
                (Shape::Boxed, _) if !numeric && !fact.is(Kinds::NUMBER) => {}
                (Shape::Boxed, Kinds::INT | Kinds::FLOAT) => {
                    let value = emitter.operand(var.into());
                    emitter.guard(Condition::Is(expected), &[value]);
                    unbox.push((var, Shape::for_kinds(expected)));
                }
                (Shape::Boxed, _) => {
                    let likeliest =
                        [Kinds::FLOAT, Kinds::INT].into_iter().find(|&it| expected.contains(it));
                    doubtful.extend(likeliest.map(|kind| (var, kind)));
                }
                (shape, _) => unbox.push((var, shape)),
            }
        }
        unbox.into_iter().for_each(|(var, shape)| _ = emitter.unboxed(var, shape));
        doubtful
    }

    fn emit(&mut self, index: usize) {
        let version = &mut self.versions[index];
        version.queued = false;
        self.emitter.code.function.blocks[version.start.block] = Block::default();
        self.emitter.follow(Path { is_detour: false, ..version.start.clone() });
        let step = version.step;
        if self.emitter.move_to(step) && self.emitter.agrees_with_facts() {
            self.emitter.emit_step();
        } else {
            self.emitter.abandon(self.emitter.path());
        }
        self.versions[index].edges = self.take_edges(Some(step));
    }

    /// Finds where each finished path of a step leads.
    fn take_edges(&mut self, from: Option<BlockId>) -> Vec<(Path, Target)> {
        let mut edges = Vec::new();
        self.emitter.finished.sort_by_key(|(path, _)| !path.is_detour);
        while let Some((path, destination)) = self.emitter.finished.pop() {
            let (Destination::Step(step) | Destination::Resume(step)) = destination;
            let (region, liveness) = (self.emitter.region, &self.emitter.facts.liveness);
            let live = liveness.live_in(region.id, step);
            self.emitter.follow(path);
            self.emitter.context.retain(|var| liveness.slots.is_in(live, var));
            if destination == Destination::Resume(step) || !region.contains(step) {
                edges.push((self.emitter.path(), Target::General(destination)));
                continue;
            }
            if let Some(id) = region.loops.headed_by(step)
                && from.is_some_and(|from| !region.loops.contains(id, from))
                && self.emitter.move_to(step)
            {
                self.prepare_loop(id);
            }
            for var in self.emitter.context.vars() {
                if !self.emitter.guesses.is_resident(var) {
                    self.emitter.convert(var, Holding::GENERAL);
                }
            }
            let path = self.emitter.path();
            let version = self.version_for(step, &path);
            edges.push((path, Target::Version(version)));
        }
        edges
    }

    /// The version that a path is to join, made or made more general as need be.
    fn version_for(&mut self, step: BlockId, path: &Path) -> usize {
        let guesses = self.emitter.guesses;
        let agrees = |&index: &usize, tolerant: bool| {
            self.versions[index].start.context.beside(&path.context).all(|(var, own, offered)| {
                let one_is_boxed = own.shape == Shape::Boxed || offered.shape == Shape::Boxed;
                own.shape == offered.shape || tolerant && one_is_boxed && !guesses.varies(var)
            })
        };
        let known = &self.of_step[step];
        let matching = [false, true]
            .into_iter()
            .find_map(|tolerant| known.iter().copied().find(|it| agrees(it, tolerant)));
        let index = matching.or(known.get(self.limit).copied()).unwrap_or_else(|| {
            let start = Path {
                block: self.emitter.code.function.blocks.push(Block::default()),
                ..path.clone()
            };
            self.versions.push(Version { step, start, edges: Vec::new(), queued: false });
            self.of_step[step].push(self.versions.len() - 1);
            self.enqueue(self.versions.len() - 1, path.is_detour);
            self.versions.len() - 1
        });
        let in_loop = self.emitter.region.loops.depth(step) > 0;
        let common = self.versions[index].start.context.common(&path.context, in_loop);
        if common != self.versions[index].start.context {
            self.versions[index].start.context = common;
            self.enqueue(index, path.is_detour);
        }
        index
    }

    fn enqueue(&mut self, index: usize, is_detour: bool) {
        match (std::mem::replace(&mut self.versions[index].queued, true), is_detour) {
            (true, _) => {}
            (false, true) => self.queue.push_back(index),
            (false, false) => self.queue.push_front(index),
        }
    }

    /// Ends every edge in use with the moves and the jump that it needs. Gives the blocks that
    /// leave the region, and about how many instructions the fast code has.
    fn join_up(&mut self, mut edges: Vec<(Path, Target)>) -> (Vec<BlockId>, usize) {
        let (mut exits, mut size) = (Vec::new(), 0);
        while let Some((path, target)) = edges.pop() {
            self.emitter.follow(path);
            let (wanted, block) = match target {
                Target::Version(index) => {
                    let version = &mut self.versions[index];
                    edges.append(&mut version.edges);
                    (&version.start.context, version.start.block)
                }
                Target::General(Destination::Resume(step)) => (&Context::default(), step),
                Target::General(Destination::Step(step)) => {
                    exits.push(self.emitter.code.block);
                    (&Context::default(), step)
                }
            };
            self.emitter.convert_all(wanted);
            self.emitter.code.jump(block);
            size += self.emitter.code.function.blocks[self.emitter.code.block].size();
        }
        (exits, size)
    }
}
