//! The conversation with a host's relay, through an emulator or a remote shell.

use std::io::{self, ErrorKind, Read};

use bytemuck::Pod;

use super::protocol::{AREA_BYTES, GREETING, News, Reply, Request, event};
use crate::sys::pipes::Pipes;

/// What a login script or an emulator may print before the host starts.
const MOST_NOISE_BYTES: usize = 1 << 16;

pub struct Stream<P> {
    pipes: P,
    /// Whether the host's byte order is the reverse of ours.
    pub is_swapped: bool,
}

fn garbled() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "other bytes came than the host's")
}

impl<P: Read> Stream<P> {
    pub fn await_greeting(mut pipes: P) -> io::Result<Self> {
        let mut last = [0; 4];
        for _ in 0..MOST_NOISE_BYTES {
            last.rotate_left(1);
            pipes.read_exact(&mut last[3..])?;
            let word = u32::from_ne_bytes(last);
            if word == GREETING || word.swap_bytes() == GREETING {
                return Ok(Self { pipes, is_swapped: word != GREETING });
            }
        }
        Err(garbled())
    }

    /// `bytes` gets the reply's.
    pub fn news(&mut self, bytes: &mut Vec<u8>) -> io::Result<(News, Reply)> {
        let news: News = self.record()?;
        let reply = if news.event == event::ANSWERED { self.record()? } else { Reply::default() };
        if news.event > event::KILLED || reply.returned_bytes as usize > AREA_BYTES {
            return Err(garbled());
        }
        bytes.resize(reply.returned_bytes as usize, 0);
        self.pipes.read_exact(bytes).map(|()| (news, reply))
    }

    fn record<T: Pod>(&mut self) -> io::Result<T> {
        let mut record = T::zeroed();
        self.pipes.read_exact(bytemuck::bytes_of_mut(&mut record))?;
        Ok(reordered(record, self.is_swapped))
    }
}

impl Stream<Pipes> {
    pub fn ask(&self, request: &Request, bytes: &[u8]) {
        let request = reordered(*request, self.is_swapped);
        self.pipes.send([bytemuck::bytes_of(&request), bytes].concat());
    }
}

fn reordered<T: Pod>(mut record: T, is_swapped: bool) -> T {
    if is_swapped {
        bytemuck::bytes_of_mut(&mut record).chunks_mut(4).for_each(<[u8]>::reverse);
    }
    record
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formats::seeded::for_all;

    #[test]
    fn an_answer_is_read_whole_in_either_byte_order_or_not_at_all() {
        let bytes = prop::collection::vec(any::<u8>(), 0..64);
        let values = ("[ -~\n]{0,40}", bytes, any::<(bool, u32, u32, prop::sample::Index)>());
        for_all(values, |(noise, bytes, (is_swapped, current, seconds, cut))| {
            let news = News { event: event::ANSWERED, current, ..News::default() };
            let reply = Reply { returned_bytes: bytes.len() as u32, seconds, ..Reply::default() };
            let wire = [
                noise.as_bytes(),
                bytemuck::bytes_of(&reordered(GREETING, is_swapped)),
                bytemuck::bytes_of(&reordered(news, is_swapped)),
                bytemuck::bytes_of(&reordered(reply, is_swapped)),
                &bytes,
            ]
            .concat();
            let read = |wire: &[u8]| -> io::Result<_> {
                let mut returned = Vec::new();
                Ok((Stream::await_greeting(wire)?.news(&mut returned)?, returned))
            };
            assert!(read(&wire[..cut.index(wire.len())]).is_err());
            assert_eq!(read(&wire).unwrap(), ((news, reply), bytes.clone()));
        });
    }

    #[test]
    fn garbage_never_passes_for_more_than_it_holds() {
        for_all(prop::collection::vec(prop_oneof![0..80_u32, any::<u32>()], 0..48), |words| {
            let pipes = bytemuck::cast_slice::<_, u8>(&words);
            let mut bytes = Vec::new();
            let news = Stream { pipes, is_swapped: false }.news(&mut bytes);
            assert!(bytes.len() <= AREA_BYTES);
            match words.first() {
                Some(&event::ANSWERED) => {
                    let length = size_of::<(News, Reply)>() + bytes.len();
                    assert!(news.is_err() || length <= pipes.len());
                }
                _ => assert_eq!(news.is_ok(), words.len() >= 4 && words[0] <= event::KILLED),
            }
        });
    }
}
