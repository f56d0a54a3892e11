//! Tokens of the Java-like notations: DJC programs and litmus tests.

use std::fmt;

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub line: u32,
    pub message: String,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for SyntaxError {}

pub type Parsed<T> = Result<T, SyntaxError>;

/// A word, a number, a quoted literal or a piece of punctuation.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: u32,
    /// The byte offset in the source.
    pub start: usize,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| is_word(first) && !first.is_ascii_digit())
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

pub fn tokenize(source: &str) -> Parsed<Vec<Token<'_>>> {
    let (mut tokens, mut start, mut line) = (Vec::new(), 0, 1);
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let unclosed = |what: &str| SyntaxError { line, message: format!("this {what} is never closed") };
        let (length, kept) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), false),
            _ if rest.starts_with("/*") => {
                (rest[2..].find("*/").ok_or_else(|| unclosed("comment"))? + 4, false)
            }
            _ if is_word(first) => (rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()), true),
            '"' | '\'' => (quoted_length(rest, first).ok_or_else(|| unclosed("quotation"))?, true),
            _ if ["==", "!=", ":="].iter().any(|pair| rest.starts_with(pair)) => (2, true),
            _ => (first.len_utf8(), true),
        };
        let text = &rest[..length];
        if kept {
            tokens.push(Token { text, line, start });
        }
        line += text.matches('\n').count() as u32;
        start += length;
    }
    Ok(tokens)
}

fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut letters = text.char_indices().skip(1).take_while(|&(_, letter)| letter != '\n');
    while let Some((at, letter)) = letters.next() {
        if letter == quote {
            return Some(at + 1);
        } else if letter == '\\' {
            letters.next();
        }
    }
    None
}

/// A position in a list of tokens, for recursive descent.
pub struct Cursor<'t, 'a> {
    tokens: &'t [Token<'a>],
    at: usize,
}

impl<'t, 'a> Cursor<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>]) -> Self {
        Cursor { tokens, at: 0 }
    }

    /// The text of the token `ahead` places on; empty past the end.
    pub fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |token| token.text)
    }

    pub fn at_end(&self) -> bool {
        self.at == self.tokens.len()
    }

    /// Where in the source the token last taken lies.
    pub fn last_span(&self) -> std::ops::Range<usize> {
        self.tokens[..self.at].last().map_or(0..0, |token| token.start..token.end())
    }

    pub fn line(&self) -> u32 {
        self.tokens.get(self.at).or(self.tokens.last()).map_or(1, |token| token.line)
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError { line: self.line(), message: message.into() }
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        match self.peek(0) {
            "" => self.error(format!("expected {what}, but the text ends")),
            found => self.error(format!("expected {what}, but found `{found}`")),
        }
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.peek(0) == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        let token = self.tokens.get(self.at).filter(|token| token.is_name());
        let text = token.ok_or_else(|| self.expected("a name"))?.text;
        self.at += 1;
        Ok(text)
    }

    /// Takes a decimal number, if one is next.
    pub fn number<T: std::str::FromStr>(&mut self) -> Option<T> {
        let number = self.peek(0).parse().ok()?;
        self.at += 1;
        Some(number)
    }

    /// Takes `{ ... }` and returns it, braces included.
    pub fn braces(&mut self) -> Parsed<&'t [Token<'a>]> {
        let (first, unclosed) = (self.at, self.error("this `{` is never closed"));
        self.expect("{")?;
        let mut depth = 1;
        while depth > 0 {
            match self.peek(0) {
                "" => return Err(unclosed),
                "{" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
            self.at += 1;
        }
        Ok(&self.tokens[first..self.at])
    }
}
