//! A user's Y4M clip, read a frame at a time.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

/// The largest width or height.
const MAX_SIDE: usize = 8192;
/// The y4m crate accepts no longer header.
const MAX_HEADER: u64 = 1024;
const CONVERT: &str = "convert it with `ffmpeg -i INPUT -pix_fmt yuv420p clip.y4m`";

pub struct Clip {
    pub name: String,
    pub width: usize,
    pub height: usize,
    /// From the size of the file, or 0 if it has none.
    pub estimated_frames: u64,
    header: Vec<u8>,
    input: Box<dyn BufRead>,
    frames_read: u64,
}

impl Clip {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, name) = super::open(path)?;
        let file_bytes = file.metadata().map_or(0, |file| file.len());
        let clip = Self::read(Box::new(BufReader::new(file)), &name, file_bytes);
        clip.with_context(|| format!("cannot read a clip from {name}"))
    }

    fn read(mut input: Box<dyn BufRead>, name: &str, file_bytes: u64) -> Result<Self> {
        let mut header = Vec::new();
        input.by_ref().take(MAX_HEADER).read_until(b'\n', &mut header)?;
        ensure!(!header.is_empty(), "it is empty");
        ensure!(header.starts_with(b"YUV4MPEG2 "), "it is not Y4M; {CONVERT}");
        ensure!(header.ends_with(b"\n"), "its header does not end within {MAX_HEADER} bytes");

        // The decoder multiplies the sides unchecked, and its errors name no field.
        let text = String::from_utf8_lossy(&header[..header.len() - 1]).into_owned();
        let fields = |tag| text.split(' ').filter_map(move |field| field.strip_prefix(tag));
        for (tag, side) in [('W', "width"), ('H', "height")] {
            ensure!(fields(tag).next().is_some(), "its header has no {side}");
            for value in fields(tag) {
                let fits = value.parse().is_ok_and(|pixels| (1..=MAX_SIDE).contains(&pixels));
                ensure!(fits, "its {side} is {value:?}, not 1 to {MAX_SIDE}");
            }
        }
        let (width, height, space) = match y4m::decode(&header[..]) {
            Ok(it) if it.get_bit_depth() == 8 => {
                (it.get_width(), it.get_height(), it.get_colorspace())
            }
            Ok(_) | Err(y4m::Error::UnknownColorspace) => bail!(
                "its colour space {:?} is not 8-bit 4:2:0, 4:2:2, 4:4:4 or mono; {CONVERT}",
                fields('C').next_back().unwrap_or_default()
            ),
            Err(_) => bail!("its header has a malformed frame rate or aspect ratio: {text:?}"),
        };
        ensure!(!input.fill_buf()?.is_empty(), "it has no frames");
        let half_bytes_a_pixel = match space {
            y4m::Colorspace::Cmono => 2,
            y4m::Colorspace::C422 => 4,
            y4m::Colorspace::C444 => 6,
            _ => 3,
        };
        let estimated_frames = 2 * file_bytes / (width * height * half_bytes_a_pixel) as u64;
        let name = name.into();
        Ok(Self { name, width, height, estimated_frames, header, input, frames_read: 0 })
    }

    /// The next frame's luma, row by row.
    pub fn next_frame(&mut self) -> Result<Option<Vec<u8>>> {
        // A decoder takes a frame that is cut short for the end, and keeps its input to itself. So
        // each frame gets a decoder of its own.
        if self.input.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let luma = y4m::decode(self.header.as_slice().chain(&mut self.input))
            .and_then(|mut decoder| Ok(decoder.read_frame()?.get_y_plane().to_vec()));
        let cause = match luma {
            Ok(luma) => {
                self.frames_read += 1;
                return Ok(Some(luma));
            }
            Err(y4m::Error::EOF) => "the clip ends inside it".into(),
            Err(y4m::Error::ParseError(_)) => {
                "it has no FRAME line; the header's size or colour space may be wrong".into()
            }
            Err(error) => error.to_string(),
        };
        bail!("cannot read frame {} of {}: {cause}", self.frames_read, self.name)
    }
}

#[cfg(test)]
mod properties {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use super::*;
    use crate::formats::seeded::{damaged, for_all};

    /// Each with the pixels across and down that share a chroma sample.
    const SPACES: [(&str, Option<[usize; 2]>); 6] = [
        ("", Some([2, 2])),
        (" C420jpeg XYSCSS=420JPEG", Some([2, 2])),
        (" C420mpeg2", Some([2, 2])),
        (" C422", Some([2, 1])),
        (" C444", Some([1, 1])),
        (" Cmono", None),
    ];
    const FRAGMENTS: &[&str] = &[
        " ",
        "\n",
        "\r\n",
        " W",
        " H",
        " C",
        " F",
        " A",
        " I",
        " X",
        ":",
        "0",
        "9",
        "-",
        "+",
        "p10",
        "FRAME",
        "FRAME\n",
        "18446744073709551616",
        " C444alpha",
        " Cmono12",
        "\u{e9}",
    ];

    #[derive(Clone, Debug)]
    struct Sound {
        bytes: Vec<u8>,
        frames: Vec<Vec<u8>>,
        frame_ends: Vec<usize>,
    }

    fn sound() -> impl Strategy<Value = Sound> {
        let frames = vec((any::<u8>(), select(&["FRAME\n", "FRAME Ip\n"][..])), 1..4);
        (1..8usize, 1..8usize, select(&SPACES[..]), frames).prop_map(
            |(w, h, (space, shared), seeds)| {
                let bytes = format!("YUV4MPEG2 W{w} H{h} F25:1 Ip A1:1{space}\n").into();
                let mut clip = Sound { bytes, frames: Vec::new(), frame_ends: Vec::new() };
                let chroma = shared.map_or(0, |[x, y]| 2 * w.div_ceil(x) * h.div_ceil(y));
                for (seed, line) in seeds {
                    let luma: Vec<_> = (0..w * h).map(|i| seed.wrapping_add(i as u8)).collect();
                    clip.bytes.extend([line.as_bytes(), &luma, &vec![128; chroma]].concat());
                    clip.frames.push(luma);
                    clip.frame_ends.push(clip.bytes.len());
                }
                clip
            },
        )
    }

    fn frames(bytes: &[u8]) -> Result<Vec<Vec<u8>>> {
        let mut clip = Clip::read(Box::new(std::io::Cursor::new(bytes.to_vec())), "clip", 0)?;
        let (width, height) = (clip.width, clip.height);
        let frames = std::iter::from_fn(|| clip.next_frame().transpose());
        frames.map(|frame| frame.inspect(|luma| assert_eq!(luma.len(), width * height))).collect()
    }

    #[test]
    fn a_clip_gives_its_luma_unless_it_is_cut_inside_a_frame() {
        for_all((sound(), any::<Index>()), |(clip, cut)| {
            assert_eq!(frames(&clip.bytes).unwrap(), clip.frames);
            let length = cut.index(clip.bytes.len());
            let whole = clip.frame_ends.iter().position(|&end| end == length);
            let expected = whole.map(|last| clip.frames[..=last].to_vec());
            assert_eq!(frames(&clip.bytes[..length]).ok(), expected);
        });
    }

    #[test]
    fn damage_gives_whole_frames_or_an_error() {
        for_all(damaged(sound().prop_map(|clip| clip.bytes), FRAGMENTS), |bytes| {
            assert_ne!(frames(&bytes).ok(), Some(Vec::new()));
        });
    }
}
