#include "text/encoding.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <memory>

#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

using namespace std::string_view_literals;

struct Mark {
  std::string_view bytes;
  const char* encoding;
};

constexpr auto utf8_mark = "\xef\xbb\xbf"sv;
constexpr std::array<Mark, 4> wide_marks{{{"\xff\xfe\0\0"sv, "UTF-32LE"},
                                          {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                          {"\xff\xfe"sv, "UTF-16LE"},
                                          {"\xfe\xff"sv, "UTF-16BE"}}};

void convert(Source& source, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    refuse("{} is in {}, which this system cannot decode: save it as UTF-8", source.name, encoding);
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text;
  std::string chunk(1 << 16, 0);
  char* from = source.text.data();
  for (std::size_t left = source.text.size(); left > 0;) {
    char* to = chunk.data();
    std::size_t room = chunk.size();
    const bool stuck =
        iconv(converter, &from, &left, &to, &room) == std::size_t(-1) && errno != E2BIG;
    text.append(chunk.data(), to);
    if (stuck) {
      source.fail(LineCounter(text).line_at(text.size()),
                  "this is neither UTF-8 nor {} text: save it as UTF-8", encoding);
    }
  }
  source.text = std::move(text);
}

/// UTF-16 without a mark shows by a zero in every other byte.
const char* unmarked_utf16(std::string_view bytes) {
  std::array<std::size_t, 2> zeros{};
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 400);
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += static_cast<int>(bytes[i] == 0);
  if (4 * zeros[1] > sample && 10 * zeros[0] < zeros[1]) return "UTF-16LE";
  if (4 * zeros[0] > sample && 10 * zeros[1] < zeros[0]) return "UTF-16BE";
  return nullptr;
}

/// Empty for UTF-8, and for the wide encodings, which text that spells "<?xml" in single bytes is
/// not in.
std::string declared_encoding(std::string_view text) {
  if (!text.starts_with("<?xml")) return "";
  text = text.substr(0, std::min<std::size_t>(text.find("?>"), 200));
  text.remove_prefix(std::min(text.size(), text.find("encoding")));
  text.remove_prefix(std::min(text.size(), text.find_first_of("'\"") + 1));
  const std::string name = lower_case(text.substr(0, text.find_first_of("'\"/")));
  return name.starts_with("utf") || name.starts_with("ucs") || name.ends_with("ascii") ? "" : name;
}

/// 0 for none.
int entity_code(std::string_view name) {
  if (name.starts_with('#')) {
    const bool is_hex = name.starts_with("#x") || name.starts_with("#X");
    int code = 0;
    const auto [end, error] = std::from_chars(name.data() + (is_hex ? 2 : 1),
                                              name.data() + name.size(), code, is_hex ? 16 : 10);
    return error == std::errc() && end == name.data() + name.size() &&
                   utf8proc_codepoint_valid(code)
               ? code
               : 0;
  }
  for (const auto& [word, code] :
       {std::pair("amp", '&'), {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}}) {
    if (name == word) return code;
  }
  std::string_view latin1 =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute "
      "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc "
      "Atilde Auml Aring AElig "
      "Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc "
      "Otilde Ouml times Oslash "
      "Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig "
      "ccedil egrave eacute ecirc "
      "euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
      "ugrave uacute ucirc uuml "
      "yacute thorn yuml";
  for (int code = 0xa0; !latin1.empty(); ++code) {
    if (take_word(latin1) == name) return code;
  }
  return 0;
}

std::size_t valid_utf8_prefix(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    const int length = (text[at] & 0x80) == 0 ? 1 : character_length(text.substr(at));
    if (length == 0) break;
    at += length;
  }
  return at;
}

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

std::string normalized_text(std::string_view text, int options) {
  utf8proc_uint8_t* result = nullptr;
  const auto size = utf8proc_map(bytes_of(text), std::ssize(text), &result,
                                 static_cast<utf8proc_option_t>(options | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, void (*)(void*)> owner(result, std::free);
  return size < 0 ? std::string(text) : std::string(result, result + size);
}

}  // namespace

std::string without_entities(std::string_view text) {
  constexpr std::size_t longest = 10;
  std::string plain;
  while (!text.empty()) {
    const std::size_t end =
        text[0] == '&' ? text.substr(0, longest).find(';') : std::string_view::npos;
    const int code = end == std::string_view::npos ? 0 : entity_code(text.substr(1, end - 1));
    std::array<utf8proc_uint8_t, 4> bytes{static_cast<utf8proc_uint8_t>(text[0])};
    plain.append(bytes.begin(),
                 bytes.begin() + (code == 0 ? 1 : utf8proc_encode_char(code, bytes.data())));
    text.remove_prefix(code == 0 ? 1 : end + 1);
  }
  return plain;
}

std::string composed(std::string_view text) {
  return normalized_text(text, 0);
}

std::string appearance(std::string_view text) {
  if (text.ends_with('.')) text.remove_suffix(1);
  return normalized_text(text, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
}

int character_length(std::string_view text) {
  utf8proc_int32_t code = 0;
  return static_cast<int>(
      std::max<utf8proc_ssize_t>(0, utf8proc_iterate(bytes_of(text), std::ssize(text), &code)));
}

void decode_to_utf8(Source& source) {
  std::string& text = source.text;
  const auto* mark =
      std::ranges::find_if(wide_marks, [&](Mark m) { return text.starts_with(m.bytes); });
  if (const char* wide = mark != wide_marks.end() ? mark->encoding : unmarked_utf16(text)) {
    convert(source, wide);
  } else if (const std::string declared = declared_encoding(text); !declared.empty()) {
    convert(source, declared.c_str());
  }
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    source.fail(LineCounter(text).line_at(zero),
                "there is a zero byte, so this is not a text file");
  }
  if (const std::size_t valid = valid_utf8_prefix(text); valid < text.size()) {
    if (text.starts_with(utf8_mark)) {
      source.fail(LineCounter(text).line_at(valid), "this is not UTF-8, though it is marked so");
    }
    convert(source, "WINDOWS-1252");
    source.notes.emplace_back("the file is not UTF-8, so it was read as Windows-1252");
  }
  // Files that were joined end to end have a mark at the start of each.
  if (text.find(utf8_mark) == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size();) {
    const bool starts_line = kept == 0 || text[kept - 1] == '\n';
    if (starts_line && text.compare(at, utf8_mark.size(), utf8_mark) == 0) {
      at += utf8_mark.size();
    } else {
      text[kept++] = text[at++];
    }
  }
  text.resize(kept);
}

}  // namespace edgetune::detail
