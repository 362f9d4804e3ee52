//! The grammar, by precedence climbing.

use crate::graph::{Graph, Id, Node};
use crate::operation::{FUNCTIONS, Operation, Operation::*};
use crate::token::{Token, tokens};
use crate::{Expression, ExpressionError, closest};
use num_complex::Complex64;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// The deepest nesting of brackets, signs and powers.
pub const MAX_DEPTH: usize = 200;
/// The longest text of a formula, in bytes.
pub const MAX_LENGTH: usize = 100_000;
/// The most operations in a formula, those of the names that it uses included.
pub const MAX_OPERATIONS: usize = 100_000;

pub(crate) const BUILT_IN: [&str; 6] = ["x", "y", "z", "pi", "π", "i"];

type Names = BTreeMap<String, Expression>;
type Parsed = Result<Id, ExpressionError>;

const COMPARISON: u8 = 3;
const POWER: u8 = 6;

/// An infix symbol's operation and precedence. `>` and `>=` swap their operands.
fn infix(symbol: &str) -> Option<(Operation, u8)> {
    Some(match symbol {
        "or" => (Or, 1),
        "and" => (And, 2),
        "<" | ">" => (Less, COMPARISON),
        "<=" | ">=" => (LessOrEqual, COMPARISON),
        "==" => (Equal, COMPARISON),
        "!=" => (NotEqual, COMPARISON),
        "+" => (Add, 4),
        "-" => (Subtract, 4),
        "*" => (Multiply, 5),
        "/" => (Divide, 5),
        "^" => (Power, POWER),
        _ => return None,
    })
}

pub(crate) fn parse(text: &str, names: &Names) -> Result<Expression, ExpressionError> {
    if text.len() > MAX_LENGTH {
        let message = format!("the expression is longer than the limit of {MAX_LENGTH} bytes");
        return Err(ExpressionError::new(0..0, message));
    }
    let mut parser = Parser {
        tokens: tokens(text)?,
        position: 0,
        nesting: 0,
        names,
        imported: HashMap::new(),
        graph: Graph::default(),
    };
    let root = parser.expression(0)?;
    match parser.advance() {
        (Token::End, _) => Ok(Expression::from_graph(&parser.graph, root)),
        (token, span) => Err(misplaced(token, span)),
    }
}

/// The error for a token that follows a whole value.
fn misplaced(token: Token, span: Range<usize>) -> ExpressionError {
    let message = match token {
        Token::Symbol(")") => "this `)` closes nothing",
        Token::Symbol(",") => "unexpected `,`; decimals are written with a point",
        Token::Name("j") => "the imaginary unit is `i`, as in -3 + 2i",
        _ => "an operator is missing here; products are written with `*`",
    };
    ExpressionError::new(span, message)
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, Range<usize>)>,
    position: usize,
    nesting: usize,
    names: &'a Names,
    imported: HashMap<&'a str, Id>,
    graph: Graph,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position].0
    }

    fn advance(&mut self) -> (Token<'a>, Range<usize>) {
        let token = self.tokens[self.position].clone();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        token
    }

    fn apply(&mut self, operation: Operation, a: Id, b: Id, span: Range<usize>) -> Parsed {
        if operation.needs_real_operands() && (self.graph.is_complex(a) || self.graph.is_complex(b))
        {
            let message = "this needs real numbers; take `re`, `im` or `abs` first";
            return Err(ExpressionError::new(span, message));
        }
        Ok(self.graph.apply(operation, a, b))
    }

    /// An expression inside a bracket, a sign or a power: the only unbounded recursion.
    fn nested(&mut self, lowest: u8, opening: &Range<usize>) -> Parsed {
        if self.nesting == MAX_DEPTH {
            let message = format!("the expression is nested deeper than the limit of {MAX_DEPTH}");
            return Err(ExpressionError::new(opening.clone(), message));
        }
        self.nesting += 1;
        let result = self.expression(lowest);
        self.nesting -= 1;
        result
    }

    /// The longest expression whose operators have at least this precedence.
    fn expression(&mut self, lowest: u8) -> Parsed {
        let mut left = self.operand()?;
        // The b of `a < b`, which a further comparison goes on from.
        let mut compared = None;
        loop {
            let (token, span) = self.tokens[self.position].clone();
            if self.graph.nodes.len() > MAX_OPERATIONS {
                let message = format!("the expression has more than {MAX_OPERATIONS} operations");
                return Err(ExpressionError::new(span, message));
            }
            let Token::Symbol(symbol) = token else {
                return Ok(left);
            };
            let Some((operation, precedence)) = infix(symbol).filter(|&(_, p)| p >= lowest) else {
                return Ok(left);
            };
            self.advance();
            let right = match precedence {
                POWER => self.nested(POWER, &span)?,
                _ => self.expression(precedence + 1)?,
            };
            let chained = compared.filter(|_| precedence == COMPARISON);
            let first = chained.unwrap_or(left);
            let (a, b) = if symbol.starts_with('>') {
                (right, first)
            } else {
                (first, right)
            };
            let value = self.apply(operation, a, b, span)?;
            left = chained.map_or(value, |_| self.graph.apply(And, left, value));
            compared = (precedence == COMPARISON).then_some(right);
        }
    }

    fn operand(&mut self) -> Parsed {
        let (token, span) = self.advance();
        let value = match token {
            Token::Symbol("+") => return self.nested(POWER, &span),
            Token::Symbol("-") => {
                let value = self.nested(POWER, &span)?;
                return Ok(self.graph.unary(Negate, value));
            }
            Token::Symbol("(") => {
                let value = self.nested(0, &span)?;
                self.close(span)?;
                value
            }
            Token::Number(value) => self.graph.real(value),
            Token::Imaginary(value) => self.graph.complex(Complex64::new(0.0, value)),
            Token::Name(name) if self.peek() == Token::Symbol("(") => self.call(name, span)?,
            Token::Name(name) => self.name(name, span)?,
            Token::End if self.tokens.len() == 1 => {
                return Err(ExpressionError::new(span, "the expression is empty"));
            }
            _ => {
                return Err(ExpressionError::new(
                    span,
                    "a number, a name or `(` is missing here",
                ));
            }
        };
        let Token::Superscript(exponent) = self.peek() else {
            return Ok(value);
        };
        self.advance();
        let exponent = self.graph.real(exponent);
        Ok(self.graph.apply(Power, value, exponent))
    }

    fn close(&mut self, opening: Range<usize>) -> Result<(), ExpressionError> {
        match self.advance() {
            (Token::Symbol(")"), _) => Ok(()),
            (Token::End, _) => Err(ExpressionError::new(opening, "this `(` is never closed")),
            (token, span) => Err(misplaced(token, span)),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let Some(&(_, operation)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            return Err(ExpressionError::new(span, self.unknown_function(name)));
        };
        let (_, opening) = self.advance();
        let mut arguments = vec![self.nested(0, &opening)?];
        while self.peek() == Token::Symbol(",") {
            self.advance();
            arguments.push(self.nested(0, &opening)?);
        }
        self.close(opening)?;
        let wanted = match (operation, arguments.len()) {
            (Min | Max, 2..) | (Atan2, 2) => {
                return (arguments[1..].iter()).try_fold(arguments[0], |a, &b| {
                    self.apply(operation, a, b, span.clone())
                });
            }
            (Min | Max, _) => "two or more arguments",
            (Atan2, _) => "two arguments",
            (_, 1) => return Ok(self.graph.unary(operation, arguments[0])),
            _ => "one argument",
        };
        let message = format!("`{name}` takes {wanted}, not {}", arguments.len());
        Err(ExpressionError::new(span, message))
    }

    fn name(&mut self, name: &'a str, span: Range<usize>) -> Parsed {
        if let Some(axis) = ["x", "y", "z"].iter().position(|&axis| axis == name) {
            return Ok(self.graph.insert(Node::Coordinate(axis)));
        }
        match (name, self.names.get(name)) {
            ("pi" | "π", _) => Ok(self.graph.real(std::f64::consts::PI)),
            ("i", _) => Ok(self.graph.complex(Complex64::I)),
            (_, Some(value)) => Ok(
                *(self.imported.entry(name)).or_insert_with(|| self.graph.import(value.nodes()))
            ),
            _ => Err(ExpressionError::new(span, self.unknown_symbol(name))),
        }
    }

    fn unknown_function(&self, name: &str) -> String {
        if BUILT_IN.contains(&name) || self.names.contains_key(name) {
            return format!("`{name}` is not a function; products are written with `*`");
        }
        let known = FUNCTIONS.map(|(name, _)| name);
        let guess = if name == "log" {
            Some("ln")
        } else {
            closest(name, known)
        };
        match guess {
            Some(guess) => format!("unknown function `{name}`; did you mean `{guess}`?"),
            None => format!(
                "unknown function `{name}`; the functions are {}",
                known.join(", ")
            ),
        }
    }

    fn unknown_symbol(&self, name: &str) -> String {
        if FUNCTIONS.iter().any(|(function, _)| *function == name) {
            return format!("`{name}` is a function: write `{name}(...)`");
        }
        let mut known = vec!["x", "y", "z", "pi", "i"];
        known.extend(self.names.keys().map(String::as_str));
        let guess = match name {
            "e" => Some("exp(1)"),
            "j" => Some("i"),
            _ => closest(name, known.iter().copied()),
        };
        match guess {
            Some(guess) => format!("unknown symbol `{name}`; did you mean `{guess}`?"),
            None => format!("unknown symbol `{name}`; known here: {}", known.join(", ")),
        }
    }
}
