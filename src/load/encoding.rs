//! Character encodings. UTF-16 becomes UTF-8 as it is read. In any other encoding the keywords
//! and numbers are ASCII, so only names have to be decoded.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding};

const BUFFER_BYTES: usize = 1 << 16;

/// The first bytes of a stream: enough to tell its encoding and its format.
pub(super) fn read_head(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(4096).read_to_end(&mut head)?;
    Ok(head)
}

/// Which UTF-16 the text is in, if any. With no mark, the zero halves of ASCII characters tell.
pub(super) fn utf16_of(head: &[u8]) -> Option<&'static Encoding> {
    let units = head.as_chunks::<2>().0;
    let is_mostly_ascii = |low: usize| {
        let is_ascii = |unit: &&[u8; 2]| unit[1 - low] == 0 && matches!(unit[low], 9..=126);
        4 * units.iter().filter(is_ascii).count() > 3 * units.len()
    };
    match head {
        [0xff, 0xfe, ..] => Some(encoding_rs::UTF_16LE),
        [0xfe, 0xff, ..] => Some(encoding_rs::UTF_16BE),
        _ if is_mostly_ascii(0) => Some(encoding_rs::UTF_16LE),
        _ if is_mostly_ascii(1) => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

/// The whole stream, `head` and then `rest`, in an encoding that extends ASCII.
pub(super) fn narrowed<'a>(head: Vec<u8>, rest: impl Read + 'a) -> BufReader<Box<dyn Read + 'a>> {
    let utf16 = utf16_of(&head);
    let bytes = Cursor::new(head).chain(rest);
    let text: Box<dyn Read> = match utf16 {
        None => Box::new(bytes),
        Some(encoding) => Box::new(Transcoder {
            source: BufReader::with_capacity(BUFFER_BYTES, bytes),
            decoder: encoding.new_decoder(),
        }),
    };
    BufReader::with_capacity(BUFFER_BYTES, text)
}

/// Reads as UTF-8. It needs room for a whole character, so it is always read through a buffer.
struct Transcoder<R> {
    source: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, utf8: &mut [u8]) -> io::Result<usize> {
        loop {
            let bytes = self.source.fill_buf()?;
            let (_, read, written, _) = self.decoder.decode_to_utf8(bytes, utf8, false);
            self.source.consume(read);
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}

/// A name as text: UTF-8 if it can be, else in the likeliest code page.
pub(super) fn to_text(name: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(name) {
        return text.to_owned();
    }
    // One accent in a short word is too little for the detector, and is most often Western.
    let has_foreign_word = name
        .windows(2)
        .any(|pair| pair[0] >= 0x80 && pair[1] >= 0x80);
    let encoding = if has_foreign_word {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(name, true);
        detector.guess(None, Utf8Detection::Deny)
    } else {
        encoding_rs::WINDOWS_1252
    };
    encoding.decode_without_bom_handling(name).0.into_owned()
}

/// Everything that a name might say, likeliest first. A name is too short to prove its code page,
/// but the file or the material that it refers to settles the matter.
pub(super) fn readings(name: &[u8]) -> Vec<String> {
    use encoding_rs::*;
    let mut readings = vec![to_text(name)];
    if str::from_utf8(name).is_err() {
        let alphabets = [WINDOWS_1252, WINDOWS_1251, WINDOWS_1250, WINDOWS_1253];
        let more_alphabets = [WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257];
        let others = [GBK, SHIFT_JIS, EUC_KR, BIG5, WINDOWS_874, MACINTOSH];
        for encoding in alphabets.into_iter().chain(more_alphabets).chain(others) {
            let text = encoding.decode_without_bom_handling_and_without_replacement(name);
            let is_new = |text: &String| !readings.contains(text);
            readings.extend(text.map(String::from).filter(is_new));
        }
    }
    readings
}
