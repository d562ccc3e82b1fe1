//! Character encodings. UTF-16 becomes UTF-8 as it is read. In any other encoding the keywords
//! and numbers are ASCII, so only names have to be decoded.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding};

const BUFFER_BYTES: usize = 1 << 16;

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

/// A stream in an encoding that extends ASCII. `utf16` is what [`utf16_of`] said of it.
pub(super) fn narrowed<'a>(
    utf16: Option<&'static Encoding>,
    bytes: impl Read + Send + 'a,
) -> Box<dyn Read + Send + 'a> {
    let Some(encoding) = utf16 else {
        return Box::new(bytes);
    };
    let transcoder = Transcoder {
        source: BufReader::with_capacity(BUFFER_BYTES, bytes),
        decoder: encoding.new_decoder(),
        utf8: Cursor::default(),
    };
    Box::new(transcoder)
}

/// Reads as UTF-8.
struct Transcoder<R> {
    source: R,
    decoder: Decoder,
    /// The decoder needs room for a whole character, which a caller may not give.
    utf8: Cursor<Vec<u8>>,
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.utf8.fill_buf()?.is_empty()
            && let bytes @ [_, ..] = self.source.fill_buf()?
        {
            let mut utf8 = std::mem::take(&mut self.utf8).into_inner();
            utf8.resize(BUFFER_BYTES, 0);
            let (_, read, written, _) = self.decoder.decode_to_utf8(bytes, &mut utf8, false);
            self.source.consume(read);
            utf8.truncate(written);
            self.utf8 = Cursor::new(utf8);
        }
        self.utf8.read(buffer)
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
