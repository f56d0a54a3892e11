//! Turning a message's fields into mailbox words and back.

use crate::access::{Kind, Operation};
use crate::object::Ref;

/// The longest message, in words.
pub const MAX_WORDS: usize = 16;

/// A message as it travels.
#[derive(Clone, Copy, Debug)]
pub struct Words {
    words: [u32; MAX_WORDS],
    length: usize,
}

impl Words {
    #[inline(always)]
    pub(super) fn new() -> Words {
        Words { words: [0; MAX_WORDS], length: 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, word: u32) {
        self.words[self.length] = word;
        self.length += 1;
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[u32] {
        &self.words[..self.length]
    }
}

/// A value that a message can carry.
pub(super) trait Field: Sized {
    fn write(self, out: &mut Words);
    fn read(words: &mut &[u32]) -> Option<Self>;
}

macro_rules! one_word_fields {
    ($($type:ty: |$value:ident| $to_word:expr, |$word:ident| $from_word:expr;)*) => {$(
        impl Field for $type {
            #[inline(always)]
            fn write(self, out: &mut Words) {
                let $value = self;
                out.push($to_word);
            }

            #[inline(always)]
            fn read(words: &mut &[u32]) -> Option<Self> {
                let $word = *words.split_off_first()?;
                $from_word
            }
        }
    )*};
}
pub(super) use one_word_fields;

one_word_fields! {
    u32: |value| value, |word| Some(word);
    bool: |value| value.into(), |word| Some(word != 0);
    Ref: |value| value.0, |word| Some(Ref(word));
    super::Ticket: |value| value.0.0, |word| Some(super::Ticket(Ref(word)));
    Kind: |value| value as u32, |word| Kind::from_repr(word as u8);
    Operation: |value| value as u32, |word| Operation::from_repr(word as u8);
    super::Phase: |value| value as u32, |word| super::Phase::from_repr(word);
}

impl Field for u64 {
    #[inline(always)]
    fn write(self, out: &mut Words) {
        out.push(self as u32);
        out.push((self >> 32) as u32);
    }

    #[inline(always)]
    fn read(words: &mut &[u32]) -> Option<Self> {
        Some(u64::from(u32::read(words)?) | u64::from(u32::read(words)?) << 32)
    }
}

impl Field for super::Variable {
    #[inline(always)]
    fn write(self, out: &mut Words) {
        self.object.write(out);
        self.offset.write(out);
        self.kind.write(out);
    }

    #[inline(always)]
    fn read(words: &mut &[u32]) -> Option<Self> {
        Some(Self { object: Field::read(words)?, offset: Field::read(words)?, kind: Field::read(words)? })
    }
}

/// As many references as fit after a tag and one other word. It takes the rest of its message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Batch {
    references: [Ref; MAX_WORDS - 2],
    length: usize,
}

impl Batch {
    pub fn push(&mut self, reference: Ref) {
        self.references[self.length] = reference;
        self.length += 1;
    }

    pub fn is_full(&self) -> bool {
        self.length == self.references.len()
    }

    pub fn as_slice(&self) -> &[Ref] {
        &self.references[..self.length]
    }
}

impl Field for Batch {
    fn write(self, out: &mut Words) {
        self.as_slice().iter().for_each(|reference| reference.write(out));
    }

    #[inline(always)]
    fn read(words: &mut &[u32]) -> Option<Self> {
        let mut batch = Batch::default();
        while !words.is_empty() && !batch.is_full() {
            batch.push(Field::read(words)?);
        }
        Some(batch)
    }
}

/// Defines an enum of messages with its encoder and decoder. A message's first word is its variant's number.
macro_rules! messages {
    ($(#[$doc:meta])* $name:ident { $($(#[$row_doc:meta])* $variant:ident { $($field:ident: $type:ty),* })* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$row_doc])* $variant { $($field: $type),* },)* }

        const _: () = {
            #[derive(strum::FromRepr)]
            #[repr(u32)]
            enum Tag { $($variant,)* }

            impl $name {
                #[inline(always)]
                pub fn encode(self) -> Words {
                    let mut out = Words::new();
                    match self {
                        $($name::$variant { $($field),* } => {
                            out.push(Tag::$variant as u32);
                            $($field.write(&mut out);)*
                        })*
                    }
                    out
                }

                #[inline(always)]
                pub fn decode(mut words: &[u32]) -> Option<$name> {
                    let words = &mut words;
                    Some(match Tag::from_repr(u32::read(words)?)? {
                        $(Tag::$variant => $name::$variant { $($field: Field::read(words)?),* },)*
                    })
                }
            }
        };
    };
}
pub(super) use messages;
