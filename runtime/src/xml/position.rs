//! Lines and columns of byte offsets.

const STRIDE: usize = 1024;

/// The position at every [`STRIDE`] bytes, so that many errors in one document stay cheap.
#[derive(Debug)]
pub(super) struct Checkpoints(Vec<(u32, u32)>);

impl Checkpoints {
    pub fn new(text: &str) -> Self {
        let mut positions = vec![(1, 1)];
        let mut position = (1, 1);
        for chunk in text.as_bytes().chunks(STRIDE) {
            position = advance(position, chunk);
            positions.push(position);
        }
        Self(positions)
    }

    pub fn position(&self, text: &str, offset: usize) -> (u32, u32) {
        let offset = offset.min(text.len());
        let index = offset / STRIDE;
        advance(self.0[index], &text.as_bytes()[index * STRIDE..offset])
    }
}

/// The position after `bytes` of UTF-8. Columns count characters.
pub(super) fn advance((mut line, mut column): (u32, u32), bytes: &[u8]) -> (u32, u32) {
    for &byte in bytes {
        if byte == b'\n' {
            (line, column) = (line + 1, 1);
        } else if byte & 0xC0 != 0x80 {
            column += 1;
        }
    }
    (line, column)
}
