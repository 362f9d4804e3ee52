//! Typed access to TOML values, with errors that point at them.

use super::context::Context;
use crate::origin::Result;
use crate::scene::Feed;
use crate::solver::unknown;
use crate::syntax::{Content, Entry, Node};
use crate::{Located, Name, Origin, ProblemError};
use signfem_expression::{Complex64, Expression, Scope};
use std::path::{Path, PathBuf};

pub(super) struct Table<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) origin: Origin,
    entries: &'a [Entry],
    /// That of its values.
    feed: Option<Feed>,
}

impl<'a> Table<'a> {
    pub(super) fn root(context: &'a Context<'a>) -> Result<Self> {
        Ok(Self {
            context,
            origin: context.document.source.whole(),
            entries: context.document.root()?,
            feed: Some(Feed::Geometry),
        })
    }

    /// The same, where the values change only this.
    pub(super) fn feeding(self, feed: Feed) -> Self {
        Self {
            feed: Some(feed),
            ..self
        }
    }

    /// The values in the order of the file, each with the origin of its key.
    pub(super) fn entries(&self) -> Vec<(Origin, Value<'a>)> {
        let source = &self.context.document.source;
        (self.entries.iter())
            .map(|entry| (source.at(entry.0.span()), self.value(entry)))
            .collect()
    }

    fn value(&self, (key, node): &'a Entry) -> Value<'a> {
        Value::new(self.context, key.get_ref(), node, self.feed)
    }

    pub(super) fn allow(&self, keys: &[&str]) -> Result<()> {
        match self
            .entries()
            .iter()
            .find(|(_, value)| !keys.contains(&value.key))
        {
            Some((origin, value)) => Err(origin.error(unknown("key", value.key, keys))),
            None => Ok(()),
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        let entry = self.entries.iter().find(|entry| entry.0.get_ref() == key)?;
        Some(self.value(entry))
    }

    pub(super) fn required(&self, key: &'a str) -> Result<Value<'a>> {
        self.get(key).ok_or_else(|| {
            self.origin
                .error(format!("the key `{key}` is missing here"))
        })
    }

    pub(super) fn optional<T>(
        &self,
        key: &'a str,
        read: impl FnOnce(&Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// The table `[key]`; an empty one if there is none.
    pub(super) fn section(&self, key: &'a str, keys: &[&str]) -> Result<Table<'a>> {
        let empty = || Self {
            origin: self.origin.clone(),
            entries: &[],
            ..*self
        };
        Ok(self
            .optional(key, |value| value.table(keys))?
            .unwrap_or_else(empty))
    }

    /// The tables `[[key]]`.
    pub(super) fn sections(&self, key: &'a str, keys: &[&str]) -> Result<Vec<Table<'a>>> {
        let values = self
            .get(key)
            .map(|value| value.one_or_many())
            .unwrap_or_default();
        values.iter().map(|value| value.table(keys)).collect()
    }
}

#[derive(Clone)]
pub(super) struct Value<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) key: &'a str,
    pub(super) origin: Origin,
    pub(super) content: &'a Content,
    /// What its formulas change; `None` if they are only checked.
    feed: Option<Feed>,
}

impl<'a> Value<'a> {
    fn new(context: &'a Context<'a>, key: &'a str, node: &'a Node, feed: Option<Feed>) -> Self {
        Self {
            context,
            key,
            origin: context.document.source.at(node.span.clone()),
            content: &node.content,
            feed,
        }
    }

    /// The same, where it changes only this.
    pub(super) fn feeding(&self, feed: Feed) -> Self {
        Self {
            feed: Some(feed),
            ..self.clone()
        }
    }

    /// The same, where an option may take its place, so that it changes nothing.
    pub(super) fn overridden(&self, is_overridden: bool) -> Self {
        Self {
            feed: self.feed.filter(|_| !is_overridden),
            ..self.clone()
        }
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.content, Content::Table(_))
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.content, Content::List(_))
    }

    pub(super) fn as_str(&self) -> Option<&'a str> {
        match self.content {
            Content::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn error(&self, message: impl AsRef<str>) -> ProblemError {
        self.origin.error(message)
    }

    pub(super) fn must_be(&self, what: &str) -> ProblemError {
        self.error(format!("`{}` must be {what}", self.key))
    }

    pub(super) fn any_table(&self) -> Result<Table<'a>> {
        let Content::Table(entries) = self.content else {
            return Err(self.must_be("a table of keys and values"));
        };
        Ok(Table {
            context: self.context,
            origin: self.origin.clone(),
            entries,
            feed: self.feed,
        })
    }

    pub(super) fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        let table = (self.any_table())
            .map_err(|_| self.must_be(&format!("a table with the keys {}", keys.join(", "))))?;
        table.allow(keys)?;
        Ok(table)
    }

    pub(super) fn list(&self) -> Result<Vec<Value<'a>>> {
        let Content::List(items) = self.content else {
            return Err(self.must_be("a list in [brackets]"));
        };
        Ok(items
            .iter()
            .map(|item| Self::new(self.context, self.key, item, self.feed))
            .collect())
    }

    pub(super) fn one_or_many(&self) -> Vec<Value<'a>> {
        if self.is_list() {
            self.list().unwrap_or_default()
        } else {
            vec![self.clone()]
        }
    }

    pub(super) fn text(&self) -> Result<&'a str> {
        let text = self
            .as_str()
            .ok_or_else(|| self.must_be("a text in quotes"))?;
        if self.context.document.not_unicode.is_some() && !text.is_ascii() {
            return Err(self.error("the letters of this text are in doubt: save the file as UTF-8"));
        }
        Ok(text)
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        self.as_str().is_some_and(|text| text.trim() == word)
    }

    pub(super) fn name(&self) -> Result<Located<Name>> {
        Ok(self.origin.holds(match self.content {
            &Content::Number(_, Some(number)) => Name::Number(number),
            Content::Text(text) if !text.trim().is_empty() => Name::Text(self.text()?.into()),
            _ => return Err(self.must_be("a name in quotes, or a group's number")),
        }))
    }

    /// A path relative to the problem file.
    pub(super) fn path(&self) -> Result<PathBuf> {
        let text = self.text()?;
        if text.contains(char::is_control) {
            return Err(self.error("a backslash starts an escape here: use single quotes, or `/`"));
        }
        let folder = self
            .context
            .document
            .source
            .path
            .parent()
            .unwrap_or(Path::new(""));
        let (written, portable) = (folder.join(text), folder.join(text.replace('\\', "/")));
        Ok(if written.exists() { written } else { portable })
    }

    pub(super) fn expression(&self) -> Result<Located<Expression>> {
        self.expression_in(&self.context.parameters.scope)
    }

    pub(super) fn expression_in(&self, scope: &Scope) -> Result<Located<Expression>> {
        match *self.content {
            Content::Text(_) => {
                let formula = self.text()?;
                if let Some(feed) = self.feed {
                    self.context.note(formula, feed);
                }
                parse(self.key, formula, scope, &self.origin)
            }
            Content::Number(number, _) => finite(self.key, number.into(), &self.origin),
            _ => Err(self.must_be("a number, or an expression in quotes")),
        }
    }

    /// A number, which may be written as an expression of the parameters.
    fn complex(&self) -> Result<Complex64> {
        (self.expression()?.constant())
            .ok_or_else(|| self.must_be("a constant: it cannot depend on x, y or z"))
    }

    /// A real one.
    pub(super) fn number(&self) -> Result<f64> {
        let value = self.complex()?;
        (value.im == 0.0)
            .then_some(value.re)
            .ok_or_else(|| self.must_be("real"))
    }

    pub(super) fn positive(&self) -> Result<f64> {
        positive(self.key, self.number()?, &self.origin)
    }

    pub(super) fn count(&self) -> Result<usize> {
        let number = self.number()?;
        let whole = number >= 0.0 && number.fract() == 0.0;
        whole
            .then_some(number as usize)
            .ok_or_else(|| self.must_be("a whole number, not negative"))
    }

    pub(super) fn pair_of(&self, read: impl Fn(&Self) -> Result<f64>) -> Result<[f64; 2]> {
        match &self.one_or_many()[..] {
            [first, second] => Ok([read(first)?, read(second)?]),
            _ => Err(self.error(format!(
                "`{}` needs two numbers here, as in [1, 2.5]",
                self.key
            ))),
        }
    }

    pub(super) fn pair(&self) -> Result<[f64; 2]> {
        self.pair_of(Self::number)
    }

    pub(super) fn triple(&self) -> Result<[f64; 3]> {
        self.triple_of(Self::number)
    }

    fn triple_of<T>(&self, read: impl Fn(&Self) -> Result<T>) -> Result<[T; 3]> {
        match &self.one_or_many()[..] {
            [x, y, z] => Ok([read(x)?, read(y)?, read(z)?]),
            _ => Err(self.error(format!("`{}` needs [x, y, z] here", self.key))),
        }
    }

    /// A vector that is not zero, scaled to length one.
    pub(super) fn direction(&self) -> Result<Located<[f64; 3]>> {
        if self.one_or_many().len() != 3 {
            return Err(self.must_be("a vector in 3D, such as [1, 0, -1]"));
        }
        let vector = self.triple()?;
        match vector[0].hypot(vector[1]).hypot(vector[2]) {
            0.0 => Err(self.must_be("a vector that is not zero")),
            length => Ok(self.origin.holds(vector.map(|part| part / length))),
        }
    }

    /// Three numbers, which may be complex, and are not all zero.
    pub(super) fn complex_vector(&self) -> Result<[Complex64; 3]> {
        let vector = self.triple_of(Self::complex)?;
        (vector != [Complex64::ZERO; 3])
            .then_some(vector)
            .ok_or_else(|| self.must_be("a vector that is not zero"))
    }

    /// Two or three coordinates.
    pub(super) fn point(&self) -> Result<Located<Vec<f64>>> {
        let coordinates = self.one_or_many();
        if !(2..=3).contains(&coordinates.len()) {
            return Err(self.error(format!("`{}` needs [x, y] or [x, y, z] here", self.key)));
        }
        Ok(self.origin.holds(
            coordinates
                .iter()
                .map(Self::number)
                .collect::<Result<_>>()?,
        ))
    }
}

pub(super) fn parse(
    key: &str,
    text: &str,
    scope: &Scope,
    origin: &Origin,
) -> Result<Located<Expression>> {
    let expression = (scope.parse(text)).map_err(|error| {
        origin
            .within(text, error.span())
            .error(format!("in `{key}`: {error}"))
    })?;
    finite(key, expression, origin)
}

fn finite(key: &str, expression: Expression, origin: &Origin) -> Result<Located<Expression>> {
    match expression.constant() {
        Some(value) if !value.is_finite() => {
            let shown = if value.is_nan() {
                "not a number"
            } else {
                "infinite"
            };
            Err(origin.error(format!("`{key}` is not finite: its value is {shown}")))
        }
        _ => Ok(origin.holds(expression)),
    }
}

pub(super) fn positive(key: &str, value: f64, origin: &Origin) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        return Ok(value);
    }
    Err(origin.error(format!("`{key}` must be positive and finite, not {value}")))
}
