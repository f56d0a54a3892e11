//! Rank 0's end of the link to the front.

use super::bells::Bells;
use crate::link::{self, Down, Line, Up};
use anyhow::{Context, Result, anyhow};
use std::fs::File;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, Mutex};
use std::{io, thread};

const GONE: &str = "the launcher has closed its standard input, through which Rookery reaches it";

pub struct Uplink {
    output: File,
    messages: Receiver<Down>,
    /// Those to ring when a message comes.
    bells: Arc<Mutex<Option<Bells>>>,
}

impl Uplink {
    pub fn new(output: File) -> Uplink {
        let ((sender, messages), bells) = (mpsc::channel(), Arc::<Mutex<Option<Bells>>>::default());
        let to_ring = bells.clone();
        thread::spawn(move || {
            for line in link::receive(io::stdin().lock()) {
                let Line::Message(message) = line else { break };
                sender.send(message).ok();
                to_ring.lock().expect("nothing panics with it").inspect(|bells| bells.ring(0));
            }
        });
        Uplink { output, messages, bells }
    }

    pub fn ring(&self, bells: Option<Bells>) {
        *self.bells.lock().expect("nothing panics with it") = bells;
    }

    pub fn send(&mut self, message: &Up) -> Result<()> {
        link::send(&mut self.output, message).context("cannot write to the launcher")
    }

    pub fn take(&self) -> Result<Option<Down>> {
        match self.messages.try_recv() {
            Err(TryRecvError::Disconnected) => Err(anyhow!(GONE)),
            taken => Ok(taken.ok()),
        }
    }

    pub fn fetch_image(&mut self) -> Result<Vec<u8>> {
        let mut image = Vec::new();
        loop {
            self.send(&Up::MoreImage)?;
            let Down::Answer(Some(bytes)) = self.messages.recv().ok().context(GONE)? else {
                return Ok(image);
            };
            image.extend_from_slice(&bytes);
        }
    }
}
