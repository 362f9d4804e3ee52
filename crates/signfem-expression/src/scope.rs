use crate::parser::{self, BUILT_IN};
use crate::token::{continues_name, starts_name};
use crate::{Expression, ExpressionError, NameError};
use std::collections::BTreeMap;

/// The names that formulas may use besides `x`, `y`, `z`, `pi` and `i`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    names: BTreeMap<String, Expression>,
}

impl Scope {
    /// A scope with only the built-in names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a name to a number or a formula, for the formulas parsed from now on.
    pub fn define(&mut self, name: &str, value: impl Into<Expression>) -> Result<(), NameError> {
        if BUILT_IN.contains(&name) || ["and", "or"].contains(&name) {
            return Err(NameError::Reserved(name.into()));
        }
        if !name.starts_with(starts_name) || !name.chars().all(continues_name) {
            return Err(NameError::Malformed(name.into()));
        }
        self.names.insert(name.into(), value.into());
        Ok(())
    }

    /// What a name was defined as.
    pub fn get(&self, name: &str) -> Option<&Expression> {
        self.names.get(name)
    }

    /// Reads a formula, with the present values of the names folded in.
    pub fn parse(&self, text: &str) -> Result<Expression, ExpressionError> {
        parser::parse(text, &self.names)
    }
}
