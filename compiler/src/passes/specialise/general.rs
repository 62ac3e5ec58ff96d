//! Builds a function's general code, with the calls by which it enters fast code.
//!
//! Arguments and results pass through their homes. If the function has fast code for all of it, its
//! general code takes a number: 0 to start, and otherwise that of a point at which to resume.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::Signature;
use super::homes::Homes;
use super::lowering::Lowering;
use super::regions::{Entrance, MOST_TRIES, Regions};
use super::source::{Point, Source};
use crate::analysis::shapes::Shape;
use crate::ir::ssa::{Exit, Function, Inst, Operand};
use crate::ir::{BlockId, Condition, IntOp, Op, Orders, Repr, Role, Transfer};

pub fn build(source: &Source, regions: &Regions, homes: &mut Homes) -> Function {
    let mut function = Function { role: Role::General, ..source.function.namesake() };
    let mut lowering = Lowering::new(source, homes, &mut function, None);
    // A debugger steps into a function by running to one address, so every call must pass that.
    if let Some((_, site)) = source.first_line() {
        lowering.code.push(Inst::new(Op::Line, &[], &[], site));
    }
    let entrances = regions.entrances.values().flatten();
    let versions = entrances.flat_map(|entrance| &entrance.versions);
    let resumed = versions.flat_map(|version| &version.points).chain(&regions.whole);
    let points =
        source.cfg.order.iter().map(|&block| Point::start_of(block)).chain(resumed.copied());
    let mut starts = BTreeMap::new();
    points.for_each(|point| _ = starts.entry(point).or_insert_with(|| lowering.code.new_block()));
    let mut arrivals = SecondaryMap::new();
    for &block in &source.cfg.order {
        arrivals[block] = match regions.entrances[block] {
            Some(_) => lowering.code.new_block(),
            None => starts[&Point::start_of(block)],
        };
    }

    let mut general = General { lowering, starts, arrivals };
    match &source.context.signatures[source.id] {
        Some(signature) => general.start_or_resume(signature, &regions.whole),
        None => general.lowering.code.jump(general.arrivals[Function::ENTRY]),
    }
    for &block in &source.cfg.order {
        if let Some(entrance) = &regions.entrances[block] {
            general.enter_region(block, entrance);
        }
        general.block(block);
    }
    function
}

struct General<'a> {
    lowering: Lowering<'a>,
    /// The code for the start of each block, and for each point at which fast code may stop.
    starts: BTreeMap<Point, BlockId>,
    /// Where the jumps to each block lead. For one that has fast code, that tries it first.
    arrivals: SecondaryMap<BlockId, BlockId>,
}

impl General<'_> {
    fn start_or_resume(&mut self, signature: &Signature, points: &[Point]) {
        let code = &mut self.lowering.code;
        let (number, start) = (code.function.add_local(Repr::Int), code.new_block());
        code.function.params.push(number);
        self.resume_at(number.into(), points, start);

        let lowering = &mut self.lowering;
        let Source { context, id, function, .. } = *lowering.source;
        (lowering.code.block, lowering.exits.current) =
            (start, Some(self.arrivals[Function::ENTRY]));
        let homes: Vec<_> = function.params.iter().map(|&param| lowering.home(param)).collect();
        let args = lowering.take_all(&homes, &signature.params);
        let (status, results) = lowering.call_fast(signature, &args);
        lowering.when(Condition::Int(Orders::EQUAL), &[status, 0.into()], |this| {
            for (index, held) in results.into_iter().enumerate() {
                let (home, boxed) =
                    (this.homes.of_result(context, id, index), this.boxed_number(held));
                this.store(home, boxed);
            }
        });
        lowering.code.finish(Transfer::Return, &[], &[]);
    }

    /// Goes to the point of this number, which counts from 1.
    fn resume_at(&mut self, number: Operand, points: &[Point], if_zero: BlockId) {
        let targets: Vec<_> =
            points.iter().map(|point| self.starts[point]).chain([if_zero]).collect();
        let cases = (1..=points.len() as i64).collect();
        self.lowering.code.finish(Transfer::Switch(cases), &[number], &targets);
    }

    fn enter_region(&mut self, block: BlockId, Entrance { versions, tries }: &Entrance) {
        let lowering = &mut self.lowering;
        // No call is listed in an error for this site.
        (lowering.code.block, lowering.code.site) = (self.arrivals[block], Default::default());
        let count = tries.filter(|_| versions.len() > 1).map(|tries| {
            let count = lowering.load_word(tries);
            let more = lowering.code.int(IntOp::Add, &[count, 1.into()]);
            lowering.store_word(tries, more);
            count
        });
        for (version, rank) in versions.iter().zip(1..) {
            let code = &mut self.lowering.code;
            let next = code.new_block();
            if let Some(count) = count.filter(|_| rank < versions.len()) {
                let is_worn_out = [count, (MOST_TRIES * rank as i64).into()];
                code.leave_if(true, Condition::Int(Orders::GREATER), &is_worn_out, next);
            }
            let number = code.int(Op::Call(version.function), &[]);
            let if_refused = if version.may_refuse { next } else { code.new_block() };
            self.resume_at(number, &version.points, if_refused);
            self.lowering.code.block = next;
        }
        self.lowering.code.jump(self.starts[&Point::start_of(block)]);
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.lowering.source.function.blocks[id];
        let end = Point { block: id, index: usize::MAX };
        let mut starts = self.starts.range(Point::start_of(id)..end).peekable();
        let lowering = &mut self.lowering;
        lowering.begin_block(id);
        for index in 0..=block.insts.len() {
            if let Some((_, &start)) = starts.next_if(|(point, _)| point.index == index) {
                if index > 0 {
                    lowering.code.jump(start);
                }
                lowering.code.block = start;
                lowering.held.clear();
                lowering.horizon = starts.peek().map_or(end.index, |(point, _)| point.index);
            }
            lowering.move_to(Point { block: id, index });
            block.insts.get(index).into_iter().for_each(|inst| lowering.instruction(inst));
        }
        self.exit(&block.exit);
    }

    fn exit(&mut self, exit: &Exit) {
        let lowering = &mut self.lowering;
        let Source { context, id, function, .. } = *lowering.source;
        let targets: Vec<_> = exit.targets.iter().map(|&target| self.arrivals[target]).collect();
        let (args, homes): (Vec<_>, Vec<_>) = match exit.destination() {
            Some(target) => {
                let pairs = exit.args.iter().zip(&function.blocks[target].params);
                let changed = pairs
                    .filter(|&(arg, &param)| arg.var() != Some(param) || lowering.is_copied(*arg));
                changed
                    .collect::<Vec<_>>()
                    .into_iter()
                    .map(|(&arg, &param)| (arg, lowering.home(param)))
                    .unzip()
            }
            None if exit.transfer == Transfer::Return => {
                let home = |(index, &arg)| (arg, lowering.homes.of_result(context, id, index));
                exit.args.iter().enumerate().map(home).unzip()
            }
            None => return lowering.branch(exit, &targets),
        };
        let shapes: Vec<_> =
            args.iter().map(|&arg| Shape::certain(lowering.source.facts.of(arg).kinds)).collect();
        let helds = lowering.hand_over(&args, &shapes);
        homes.into_iter().zip(helds).for_each(|(home, held)| lowering.store(home, held));
        lowering.code.finish(exit.transfer.clone(), &[], &targets);
    }
}
