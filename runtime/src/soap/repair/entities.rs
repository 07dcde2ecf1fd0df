//! The entities of HTML that turn up in messages.

/// The names of U+00A0 to U+00FF, in order.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr \
    deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest \
    Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml \
    ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
    agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml \
    eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

/// The names of the characters in [`OTHERS`], in order.
const OTHER_NAMES: &str = "OElig oelig Scaron scaron Yuml ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo dagger \
    Dagger bull hellip permil lsaquo rsaquo euro trade larr uarr rarr darr minus ne le ge ensp emsp thinsp";
const OTHERS: &str = "ŒœŠšŸ–—‘’‚“”„†‡•…‰‹›€™←↑→↓−≠≤≥\u{2002}\u{2003}\u{2009}";

pub(super) fn html_entity(name: &str) -> Option<char> {
    let place_in = |names: &str| names.split(' ').position(|known| known == name);
    match place_in(LATIN_1) {
        Some(place) => char::from_u32(0xA0 + place as u32),
        None => OTHERS.chars().nth(place_in(OTHER_NAMES)?),
    }
}

#[cfg(test)]
mod tests {
    use super::html_entity;

    #[test]
    fn each_list_of_names_lines_up_with_its_characters() {
        let found = ["nbsp", "Auml", "szlig", "yuml", "OElig", "euro", "thinsp", "NBSP"].map(html_entity);
        assert_eq!(String::from_iter(found.map(|c| c.unwrap_or('?'))), "\u{A0}ÄßÿŒ€\u{2009}?");
    }
}
