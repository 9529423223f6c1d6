//! The conversation with a host's relay, through an emulator or a remote shell.

use std::io::{self, ErrorKind, Read, Write};

use bytemuck::Pod;

use super::protocol::{AREA_BYTES, GREETING, News, Reply, Request, event};

/// What a login script or an emulator may print before the host starts.
const MOST_NOISE_BYTES: usize = 1 << 16;

pub struct Stream<P> {
    pipes: P,
    /// Whether the host's byte order is the reverse of ours.
    pub is_swapped: bool,
    /// The bytes of a request, and then those of its reply.
    pub area: Vec<u8>,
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
                return Ok(Self { pipes, is_swapped: word != GREETING, area: vec![0; AREA_BYTES] });
            }
        }
        Err(garbled())
    }

    pub fn news(&mut self) -> io::Result<(News, Reply)> {
        let news: News = self.record()?;
        let reply = if news.event == event::ANSWERED { self.record()? } else { Reply::default() };
        let returned = self.area.get_mut(..reply.returned_bytes as usize);
        let returned = returned.filter(|_| news.event <= event::KILLED).ok_or_else(garbled)?;
        self.pipes.read_exact(returned).map(|()| (news, reply))
    }

    fn record<T: Pod>(&mut self) -> io::Result<T> {
        let mut record = T::zeroed();
        self.pipes.read_exact(bytemuck::bytes_of_mut(&mut record))?;
        Ok(reordered(record, self.is_swapped))
    }
}

impl<P: Write> Stream<P> {
    pub fn ask(&mut self, request: &Request) -> io::Result<()> {
        self.pipes.write_all(bytemuck::bytes_of(&reordered(*request, self.is_swapped)))?;
        self.pipes.write_all(&self.area[..request.sent_bytes as usize])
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
                let mut stream = Stream::await_greeting(wire)?;
                Ok((stream.news()?, stream.area[..bytes.len()].to_vec()))
            };
            assert!(read(&wire[..cut.index(wire.len())]).is_err());
            assert_eq!(read(&wire).unwrap(), ((news, reply), bytes.clone()));
        });
    }

    #[test]
    fn garbage_never_passes_for_more_than_it_holds() {
        for_all(prop::collection::vec(prop_oneof![0..80_u32, any::<u32>()], 0..48), |words| {
            let pipes = bytemuck::cast_slice::<_, u8>(&words);
            let news = Stream { pipes, is_swapped: false, area: vec![0; 64] }.news();
            match words.first() {
                Some(&event::ANSWERED) => assert!(news.iter().all(|it| it.1.returned_bytes <= 64)),
                _ => assert_eq!(news.is_ok(), words.len() >= 4 && words[0] <= event::KILLED),
            }
        });
    }
}
