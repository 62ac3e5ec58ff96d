//! Where in the source each instruction comes from.

use std::ops::Index;

use cranelift_entity::PrimaryMap;

use super::{Site, TextId};
use crate::source::Location;

#[derive(Clone, Debug, Default)]
pub struct Sites(PrimaryMap<Site, Origin>);

#[derive(Clone, Copy, Debug)]
struct Origin {
    location: Location,
    inlined_at: Option<Site>,
    callee: Option<TextId>,
}

impl Sites {
    pub fn push(&mut self, location: Location) -> Site {
        self.0.push(Origin { location, inlined_at: None, callee: None })
    }

    pub fn copy_inlined_at(&mut self, site: Site, call: Site) -> Site {
        self.0.push(Origin { inlined_at: Some(call), ..self.0[site] })
    }

    /// Makes a call at this site one that run-time errors list.
    pub fn name_callee(&mut self, site: Site, name: TextId) {
        self.0[site].callee = Some(name);
    }

    pub fn callee(&self, site: Site) -> Option<TextId> {
        self.0[site].callee
    }

    /// The call that the site's code has replaced, if it is such a copy.
    pub fn inlined_at(&self, site: Site) -> Option<Site> {
        self.0[site].inlined_at
    }

    pub fn keys(&self) -> impl Iterator<Item = Site> + use<> {
        self.0.keys()
    }
}

impl Index<Site> for Sites {
    type Output = Location;

    fn index(&self, site: Site) -> &Location {
        &self.0[site].location
    }
}

impl FromIterator<Location> for Sites {
    fn from_iter<I: IntoIterator<Item = Location>>(locations: I) -> Self {
        let mut sites = Self::default();
        locations.into_iter().for_each(|location| _ = sites.push(location));
        sites
    }
}
