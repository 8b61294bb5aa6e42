#include "text/escape.hpp"

#include <fmt/format.h>

#include "text/encoding.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// Spells out bytes that are not UTF-8, and lets `spell` replace any character. Empty keeps it.
template <class Spell>
std::string escape(std::string_view text, Spell spell) {
  std::string escaped;
  while (!text.empty()) {
    const int length = character_length(text);
    const std::string_view character = text.substr(0, std::max(length, 1));
    const std::string spelled = length == 0 ? "\xef\xbf\xbd" : spell(character);
    escaped += spelled.empty() ? character : spelled;
    text.remove_prefix(character.size());
  }
  return escaped;
}

bool is_c0_control(std::string_view character) {
  return (character[0] & 0xff) < 0x20;
}

std::string in_hex(std::string_view character) {
  std::string spelled;
  for (const char byte : character) spelled += fmt::format("\\x{:02x}", byte & 0xff);
  return spelled;
}

bool needs_guard(std::string_view text) {
  const bool is_risky =
      !text.empty() && std::string_view("=+-@\t\r\n'").find(text[0]) != std::string_view::npos;
  return (is_risky || trim(text).starts_with('=')) && !(text[0] == '-' && parse_integer(text));
}

}  // namespace

std::string escape_markup(std::string_view text) {
  return escape(text, [](std::string_view character) -> std::string {
    if (character.find_first_of("<>&\"'\t\n\r") == 0) return fmt::format("&#{};", +character[0]);
    const bool forbidden = character == "\xef\xbf\xbe" || character == "\xef\xbf\xbf";
    return is_c0_control(character) || forbidden ? in_hex(character) : "";
  });
}

std::string escape_terminal(std::string_view text) {
  return escape(text, [](std::string_view character) {
    const bool is_c1_control = character >= "\x7f" && character <= "\xc2\x9f";
    const bool turns_text = (character >= "\xe2\x80\xaa" && character <= "\xe2\x80\xae") ||
                            (character >= "\xe2\x81\xa6" && character <= "\xe2\x81\xa9");
    return is_c0_control(character) || is_c1_control || turns_text ? in_hex(character) : "";
  });
}

std::string escape_tex(std::string_view text) {
  return escape(
      escape_terminal(text),
      [after_dash = false](std::string_view character) mutable -> std::string {
        const bool joins_dash = std::exchange(after_dash, character == "-") && character == "-";
        constexpr std::string_view accented =
            "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿćčěłńřśšźżž";
        if (character.size() > 1) {
          if (contains(accented, character)) return "";
          int code = character[0] & (0x7f >> character.size());
          for (const char byte : character.substr(1)) code = code << 6 | (byte & 0x3f);
          return fmt::format(R"(\ifdefined\Umathcode {}\else[U+{:04X}]\fi{{}})", character, code);
        }
        if (contains("#$%&_{}", character)) return fmt::format("\\{}", character);
        if (contains("\\^~\"`", character))
          return fmt::format(R"({{\ttfamily\char{}}})", +character[0]);
        if (contains("<>|", character)) return fmt::format("${}$", character);
        // These could join into a dash, or be taken for an option of the line break before them.
        return joins_dash || contains("[*", character) ? fmt::format("{{{}}}", character) : "";
      });
}

std::string escape_cell(std::string_view text) {
  std::string guarded = fmt::format("{}{}", needs_guard(text) ? "'" : "", text);
  const bool is_plain = !text.empty() && trim(text) == text &&
                        text.find_first_of(",;|\"\t\n\r#%") == std::string_view::npos;
  if (is_plain) return guarded;
  const auto double_quotes = [](std::string_view c) -> std::string {
    return c == "\"" ? "\"\"" : "";
  };
  return '"' + escape(guarded, double_quotes) + '"';
}

std::string_view unguard_cell(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell.substr(1)) ? cell.substr(1) : cell;
}

std::string quote_json(std::string_view text) {
  const auto spell = [](std::string_view character) -> std::string {
    if (character == "\"" || character == "\\") return fmt::format("\\{}", character);
    return is_c0_control(character) ? fmt::format("\\u{:04x}", +character[0]) : "";
  };
  return '"' + escape(text, spell) + '"';
}

}  // namespace edgetune::detail
