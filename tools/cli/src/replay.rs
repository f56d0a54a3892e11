//! Standard input for several runs, each of which reads it from the start.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

/// A clone of a reader that has read nothing starts from the beginning again.
#[derive(Clone)]
pub struct Replay {
    /// All that any reader has taken from the source.
    taken: Arc<Mutex<Vec<u8>>>,
    /// Locked apart, since a reader that waits for more must not keep others from what is there already.
    source: Arc<Mutex<Box<dyn Read + Send>>>,
    position: usize,
}

impl Replay {
    pub fn new(source: Box<dyn Read + Send>) -> Replay {
        Replay { taken: Arc::default(), source: Arc::new(Mutex::new(source)), position: 0 }
    }

    fn repeat(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let count = (&taken[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.repeat(buffer)? {
            return Ok(count);
        }
        let source = self.source.clone();
        let mut source = source.lock().unwrap_or_else(PoisonError::into_inner);
        if let count @ 1.. = self.repeat(buffer)? {
            return Ok(count);
        }
        let count = source.read(buffer)?;
        self.taken.lock().unwrap_or_else(PoisonError::into_inner).extend_from_slice(&buffer[..count]);
        self.position += count;
        Ok(count)
    }
}
