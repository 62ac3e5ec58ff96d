//! `--emit remarks`: what is left to pay for in each loop, read from the finished IR.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::iter::successors;

use cranelift_entity::EntitySet;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::ir::ssa::{Block, Function, Program};
use crate::ir::{BlockId, Op, Role, Site, routines};
use crate::source::{FileId, Sources};

/// A file and a line in it.
type Line = (FileId, u32);

pub fn remarks(program: &Program, sources: &Sources) -> String {
    let mut remarker = Remarker { program, topics: BTreeMap::new() };
    let mut has_fast_code = EntitySet::new();
    for function in program.functions.values() {
        match function.role {
            Role::Whole { of } | Role::Loop { of, is_spare: false } => {
                has_fast_code.insert(of);
                // What only calls the parts of a long function has no line of its own.
                if !function
                    .calls()
                    .any(|(_, callee)| program.functions[callee].is_part && callee != of)
                {
                    remarker.fast(function);
                }
            }
            _ => {}
        }
    }
    for (id, function) in &program.functions {
        if function.role == Role::General && !has_fast_code.contains(id) {
            remarker.general(function);
        }
    }

    let mut text = String::new();
    let place = |(file, line): Line| format!("{}:{line}", sources.name(file));
    for ((line, topic), remarks) in remarker.topics {
        let _ = writeln!(text, "{}: {topic}", place(line));
        if remarks.is_empty() {
            text.push_str("    has no check or call left\n");
        }
        for (line, remark) in remarks {
            let _ = writeln!(text, "    {}: {remark}", place(line));
        }
    }
    text
}

struct Remarker<'a> {
    program: &'a Program,
    /// Each loop or subroutine, with its remarks. The copies of one share an entry.
    topics: BTreeMap<(Line, String), BTreeSet<(Line, String)>>,
}

impl Remarker<'_> {
    fn line(&self, site: Site) -> Line {
        let location = self.program.sites[site];
        (location.file, location.line)
    }

    fn loop_topic(&self, function: &Function, cfg: &Cfg, header: BlockId) -> (Line, String) {
        let latches = cfg.predecessors[header].iter().filter(|&&it| cfg.retreats(it, header));
        let last = latches.map(|&latch| self.line(function.blocks[latch].exit.site)).max();
        (last.expect("a loop has a latch"), "the loop that ends here".to_owned())
    }

    fn general(&mut self, function: &Function) {
        let cfg = Cfg::new(function);
        let why = match self.program.goals.optimises {
            true => "it seldom runs",
            false => "optimisation is off",
        };
        for &header in cfg.order.iter().filter(|&&block| cfg.is_header(block)) {
            let topic = self.loop_topic(function, &cfg, header);
            let remark = format!(
                "runs as general code, which calls the runtime for each operation, since {why}"
            );
            self.topics.entry(topic.clone()).or_default().insert((topic.0, remark));
        }
    }

    fn fast(&mut self, function: &Function) {
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        let members = loops.members(&cfg);
        // A loop within one line is the compiler's own, as for comparing two strings.
        let is_in_source = |&id: &_| {
            let lines = members[id].iter().map(|&it| self.line(function.blocks[it].exit.site));
            lines.collect::<BTreeSet<_>>().len() > 1 || loops.all[id].parent.is_none()
        };
        let source_loops: BTreeSet<_> = loops.all.keys().filter(is_in_source).collect();
        for (id, block) in function.blocks.iter().filter(|(_, it)| !it.cold && !it.spare) {
            let topic = match loops.around(id).find(|it| source_loops.contains(it)) {
                Some(around) => self.loop_topic(function, &cfg, loops.all[around].header),
                None if matches!(function.role, Role::Whole { .. }) => {
                    self.function_topic(function)
                }
                None => continue,
            };
            let remarks = self.of_block(function, block);
            self.topics.entry(topic).or_default().extend(remarks);
        }
    }

    fn function_topic(&self, function: &Function) -> (Line, String) {
        let blocks = function.blocks.values().filter(|it| !it.cold);
        let sites =
            blocks.flat_map(|it| it.insts.iter().map(|inst| inst.site).chain([it.exit.site]));
        let outermost =
            |site| successors(Some(site), |&it| self.program.sites.inlined_at(it)).last();
        let own = sites.filter(|&it| it != Site::default()).filter_map(outermost);
        let first = own.map(|site| self.line(site)).min().unwrap_or(self.line(Site::default()));
        let name = &function.source_name;
        match function.is_part {
            true => (first, format!("a part of `{name}`, which is too long for one function")),
            false => (first, format!("`{name}`, outside its loops")),
        }
    }

    fn of_block(&self, function: &Function, block: &Block) -> Vec<(Line, String)> {
        let calls = block.insts.iter().filter_map(|inst| {
            let remark = match inst.op {
                Op::Invoke { routine, .. } => format!("calls the runtime's `{}`", routine.name()),
                Op::Library(routine) => {
                    format!("calls the C library's `{}`", routines::library_name(routine))
                }
                Op::Call(callee) => self.call(&self.program.functions[callee]),
                _ => return None,
            };
            Some((self.line(inst.site), remark))
        });
        let test = block
            .exit
            .reason
            .filter(|_| block.exit.targets.iter().any(|&it| !function.blocks[it].spare));
        let test = test
            .map(|reason| (self.line(block.exit.site), format!("tests {}", reason.explanation())));
        calls.chain(test).collect()
    }

    fn call(&self, callee: &Function) -> String {
        let why = match callee.role {
            Role::General => "runs as general code",
            _ => "recurses or is too large to copy here",
        };
        format!("calls `{}`, which {why}", callee.source_name)
    }
}
