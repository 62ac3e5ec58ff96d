//! An ahead-of-time compiler for the Vertigo stack language.
