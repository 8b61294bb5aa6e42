#pragma once

#include "text/source.hpp"

namespace edgetune::detail {

/// Goes by a byte-order mark, then by the zeros of UTF-16, then by an XML declaration, then tries
/// UTF-8, and last takes Windows-1252, with a note.
void decode_to_utf8(Source& source);

/// With the characters for &#233; and &#xE9;, and for the named entities of XML and Latin-1.
std::string without_entities(std::string_view text);

/// Unicode's composed form (NFC): é is one name, whether it was typed as one character or two.
std::string composed(std::string_view text);

/// Equal for names that a reader would take for the same: NFKC, without case or a last full stop.
std::string appearance(std::string_view text);

/// The length of the well-formed UTF-8 character at the start of `text`, or 0.
int character_length(std::string_view text);

}  // namespace edgetune::detail
