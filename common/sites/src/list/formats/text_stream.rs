//! The decoded text of a list, in blocks or as a stream of bytes.

use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

use aerocell_input::{Result, Text, TextBlocks};

use super::Input;
use crate::list::limits;

pub(super) struct TextStream<'a> {
    blocks: TextBlocks<'a>,
    /// Blocks that are decoded, but not yet consumed.
    ahead: VecDeque<Text>,
    /// How much of the first of them has been read as bytes.
    offset: usize,
    pub(super) progress: Rc<Progress>,
}

/// How far a parser has read. It is shared, since the parser holds the stream.
#[derive(Default)]
pub(super) struct Progress {
    line_ends: Cell<usize>,
    bytes_in_feature: Cell<usize>,
}

impl Progress {
    pub(super) fn line(&self) -> usize {
        self.line_ends.get() + 1
    }

    /// Parsers hold a whole text or tag in memory, so the bytes between features are limited.
    pub(super) fn end_feature(&self) {
        self.bytes_in_feature.set(0);
    }
}

impl<'a> TextStream<'a> {
    pub(super) fn new(input: Input<'a>, code_page: Option<&str>) -> Result<Self> {
        let mut blocks = TextBlocks::new(input.place.clone(), Box::new(input), code_page)?;
        let ahead = VecDeque::from([blocks.next_block()?]);
        Ok(Self { blocks, ahead, offset: 0, progress: Rc::default() })
    }

    /// The start of the text. It must not have been consumed yet.
    pub(super) fn first_block(&self) -> &Text {
        &self.ahead[0]
    }

    pub(super) fn next_block(&mut self) -> Result<Text> {
        self.ahead.pop_front().map_or_else(|| self.blocks.next_block(), Ok)
    }

    /// Whether the last block has been returned.
    pub(super) fn has_ended(&self) -> bool {
        self.ahead.is_empty() && self.blocks.has_ended()
    }

    /// The whole text, if it is small enough to be read whole. It can still be read as a stream.
    pub(super) fn whole(&mut self) -> Result<Option<Text>> {
        let contents = |ahead: &VecDeque<Text>| ahead.iter().map(|it| it.content().len()).sum();
        while !self.blocks.has_ended() && limits::ROW_BYTES >= contents(&self.ahead) {
            self.ahead.push_back(self.blocks.next_block()?);
        }
        let join = || self.ahead.iter().map(Text::content).collect::<String>();
        Ok(self.blocks.has_ended().then(|| Text::new(self.first_block().place().clone(), &join())))
    }

    /// Says which code page was guessed, if one was.
    pub(super) fn warning(&self) -> Option<String> {
        self.blocks.warning().map(|warning| format!("{warning}, or add --encoding"))
    }

    /// Moves on to the next block that holds anything.
    #[cold]
    fn fill(&mut self) -> Result<()> {
        let bytes = self.progress.bytes_in_feature.get() as u64;
        limits::check_bytes("a feature", bytes, limits::ROW_BYTES as u64)?;
        while self.unread().is_empty() && !self.has_ended() {
            self.offset = 0;
            if self.ahead.pop_front().is_none() {
                self.ahead.push_back(self.blocks.next_block()?);
            }
        }
        Ok(())
    }

    fn unread(&self) -> &[u8] {
        self.ahead.front().map_or(&[], |block| &block.content().as_bytes()[self.offset..])
    }
}

// The JSON parser reads a byte at a time, so these must be inlined.
impl BufRead for TextStream<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread().is_empty() {
            self.fill().map_err(io::Error::other)?;
        }
        Ok(self.unread())
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        let line_ends = self.unread()[..count].iter().filter(|&&byte| byte == b'\n').count();
        self.progress.line_ends.update(|sum| sum + line_ends);
        self.progress.bytes_in_feature.update(|sum| sum + count);
        self.offset += count;
    }
}

impl Read for TextStream<'_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
