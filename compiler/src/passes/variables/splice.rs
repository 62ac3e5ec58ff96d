//! Replaces one call with a copy of a function's body, for the passes that inline.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Exit, Function, Inst, LocalId, Site, Sites, Transfer, Var};

/// `block` ends in the call. The copy's blocks follow the caller's own, in their order.
pub fn splice(caller: &mut Function, block: BlockId, callee: &Function, sites: &mut Sites) {
    let (first_local, first_block) = (caller.locals.len(), caller.blocks.len());
    let moved = |block: BlockId| BlockId::new(first_block + block.index());
    let renamed = |var| match var {
        Var::Local(local) => Var::Local(LocalId::new(first_local + local.index())),
        Var::Global(_) => var,
    };
    caller.locals.extend(callee.locals.values().copied());

    let call = std::mem::take(&mut caller.blocks[block].exit);
    let params = callee.params.iter().zip(&call.args);
    caller.blocks[block]
        .insts
        .extend(params.map(|(&to, &arg)| Inst::copy(renamed(to), arg, call.site)));
    caller.blocks[block].exit = Exit::jump(moved(Function::ENTRY), call.site);

    let mut copied_sites = FxHashMap::default();
    for original in callee.blocks.values() {
        let mut copy = original.clone();
        copy.rename_vars(renamed);
        copy.exit.targets.iter_mut().for_each(|target| *target = moved(*target));
        for site in copy.insts.iter_mut().map(|inst| &mut inst.site).chain([&mut copy.exit.site]) {
            *site = site_within(call.site, *site, sites, &mut copied_sites);
        }
        if copy.exit.transfer == Transfer::Return {
            let results = call.results.iter().zip(&copy.exit.args);
            copy.insts.extend(results.map(|(&to, &value)| Inst::copy(to, value, call.site)));
            copy.exit = Exit::jump(call.targets[0], call.site);
        }
        caller.blocks.push(copy);
    }
}

/// A copy of `site` that remembers the call, so that an error can still list it.
fn site_within(
    call: Site,
    site: Site,
    sites: &mut Sites,
    copies: &mut FxHashMap<Site, Site>,
) -> Site {
    if let Some(&copy) = copies.get(&site) {
        return copy;
    }
    let outer =
        sites.inlined_at(site).map_or(call, |outer| site_within(call, outer, sites, copies));
    let copy = sites.copy_inlined_at(site, outer);
    copies.insert(site, copy);
    copy
}
