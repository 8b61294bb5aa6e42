#include "text/json_records.hpp"

#include <nlohmann/json.hpp>

#include "support/limits.hpp"
#include "support/memory.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

using Kind = JsonField::Kind;

/// Tells how far the parser has read.
struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  const char** reached;

  reference operator*() const { return *at; }
  Cursor& operator++() {
    *reached = at++;
    return *this;
  }
  bool operator==(const Cursor& other) const { return at == other.at; }
};

bool has_python_constants(std::string_view text) {
  return text.find("NaN") != std::string_view::npos ||
         text.find("Infinity") != std::string_view::npos;
}

/// Python writes NaN and Infinity, which JSON lacks. They become null, or else text.
std::string without_python_constants(std::string_view text, bool as_text) {
  std::string clean;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    const bool is_constant =
        !in_string &&
        (rest.starts_with("NaN") || rest.starts_with("Infinity") || rest.starts_with("-Infinity"));
    if (is_constant) {
      const std::string_view word = rest.substr(0, rest.find_first_of("Ny", 1) + 1);
      clean += as_text ? fmt::format("\"{}\"", word) : "null";
      at += word.size() - 1;
      continue;
    }
    clean += rest[0];
    if (rest[0] == '"') in_string = !in_string;
    if (rest[0] == '\\' && rest.size() > 1) clean += text[++at];
  }
  return clean;
}

class Scanner final : public nlohmann::json::json_sax_t {
 public:
  Scanner(const Source& source, std::string_view text, FunctionRef<void(const JsonRecord&)> take)
      : source_(source), text_(text), lines_(text), reached_(text.data()), take_(take) {}

  std::map<std::string, JsonField> scan() && {
    nlohmann::json::sax_parse(Cursor{text_.data(), &reached_},
                              Cursor{text_.data() + text_.size(), &reached_}, this);
    return std::move(top_);
  }

  bool null() override { return value(Kind::null, "null"); }
  bool boolean(bool flag) override { return value(Kind::boolean, flag ? "true" : "false"); }
  bool number_integer(std::int64_t n) override { return value(Kind::number, std::to_string(n)); }
  bool number_unsigned(std::uint64_t n) override { return value(Kind::number, std::to_string(n)); }
  bool number_float(double n, const std::string& /*text*/) override {
    return value(Kind::number, fmt::format("{}", n));
  }
  bool string(std::string& text) override { return value(Kind::text, text); }
  bool binary(binary_t& /*bytes*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::array); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(std::string& name) override {
    path_.back().key = name;
    return true;
  }
  bool parse_error(std::size_t /*at*/, const std::string& token,
                   const nlohmann::json::exception& error) override {
    std::string_view cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    if (const auto dash = cause.find(" - "); dash != std::string_view::npos)
      cause.remove_prefix(dash + 3);
    source_.fail(line(), "malformed JSON near '{}': {}", excerpt(token), excerpt(cause));
  }

 private:
  struct Level {
    Kind kind;
    std::string key;
  };

  int line() { return lines_.line_at(reached_ - text_.data()); }
  bool in_section() const { return path_.size() >= 2 && path_[1].kind == Kind::array; }

  bool in_tuple() const {
    return in_section() && path_.size() >= 4 && path_[2].kind == Kind::object &&
           path_[3].kind == Kind::array;
  }

  bool value(Kind kind, std::string text) {
    const int depth = count(path_);
    if (depth == 0 && kind != Kind::object) source_.fail(line(), "the JSON is not an object");
    if (depth == 1 && !top_.try_emplace(path_[0].key, JsonField{kind, text, line()}).second) {
      source_.fail(line(), "the key '{}' stands twice", excerpt(path_[0].key));
    }
    if (!in_section()) return true;
    if (depth == 2) {
      record_.section = path_[0].key;
      record_.line = line();
      record_.fields.clear();
      if (kind != Kind::object) record_.fields.emplace_back("", JsonField{kind, std::move(text)});
      if (kind != Kind::object && kind != Kind::array) take_(record_);
    } else if (path_[2].kind == Kind::object && (depth <= 4 || in_tuple())) {
      add_field(kind, std::move(text));
    }
    return true;
  }

  void add_field(Kind kind, std::string text) {
    if (path_.size() == 3) {
      record_.fields.emplace_back(path_[2].key,
                                  JsonField{kind, kind == Kind::array ? "(" : std::move(text)});
    } else if (path_[3].kind == Kind::object) {
      record_.fields.emplace_back(excerpt(path_[2].key) + "." + path_[3].key,
                                  JsonField{kind, std::move(text)});
    } else if (std::string& tuple = record_.fields.back().second.text;
               count(tuple) <= limits::name_bytes) {
      tuple += (tuple.ends_with('(') ? "" : ", ") + (kind == Kind::array ? "(" : text);
    }
  }

  bool open(Kind kind) {
    if (count(path_) >= limits::nesting) {
      source_.fail(line(), "the nesting passes the limit of {} levels", limits::nesting);
    }
    value(kind, "");
    path_.push_back({kind, ""});
    return true;
  }

  bool close() {
    if (in_tuple() && path_.back().kind == Kind::array) record_.fields.back().second.text += ')';
    if (in_section() && path_.size() == 3) take_(record_);
    path_.pop_back();
    return true;
  }

  const Source& source_;
  std::string_view text_;
  LineCounter lines_;
  const char* reached_;
  FunctionRef<void(const JsonRecord&)> take_;
  std::vector<Level> path_;
  JsonRecord record_;
  std::map<std::string, JsonField> top_;
};

}  // namespace

const JsonField* JsonRecord::find(std::string_view key) const {
  for (const auto& [name, field] : fields) {
    if (name == key) return &field;
  }
  return nullptr;
}

std::map<std::string, JsonField> scan_json(const Source& source,
                                           FunctionRef<void(const JsonRecord&)> take) {
  if (!has_python_constants(source.text)) return Scanner(source, source.text, take).scan();
  return Scanner(source, without_python_constants(source.text, false), take).scan();
}

nlohmann::json parse_json(const Source& source) {
  constexpr double bytes_per_character = 12;
  require_memory("reading " + source.name,
                 bytes_per_character * static_cast<double>(source.text.size()));
  nlohmann::json document =
      has_python_constants(source.text)
          ? nlohmann::json::parse(without_python_constants(source.text, true), nullptr, false)
          : nlohmann::json::parse(source.text, nullptr, false);
  if (document.is_discarded()) source.fail(1, "the JSON is malformed");
  return document;
}

bool is_problem_file(const Source& source) {
  if (!trim(source.text).starts_with('{')) return false;
  if (source.text.find("\"edgetune-problem\"") == std::string::npos) return false;
  const auto top = scan_json(source, [](const JsonRecord&) {});
  return top.contains("format") && top.at("format").text == "edgetune-problem";
}

void require_format(const Source& source, const std::map<std::string, JsonField>& top,
                    std::string_view kind, int newest) {
  const auto line_of = [&](const char* key) { return top.contains(key) ? top.at(key).line : 1; };
  if (!top.contains("format") || top.at("format").text != fmt::format("edgetune-{}", kind)) {
    source.fail(line_of("format"), R"(this is not a {0} file: it lacks "format": "edgetune-{0}")",
                kind);
  }
  const double version =
      top.contains("version") ? parse_number(top.at("version").text).value_or(0) : 0;
  if (version > newest) {
    source.fail(
        line_of("version"),
        "this {} file has version {}, from a newer edgetune; this one reads up to version {}", kind,
        version, newest);
  }
  if (!(version >= 1) || version != std::floor(version)) {
    source.fail(line_of("version"), "'version' must be 1{}",
                newest > 1 ? fmt::format(" to {}", newest) : "");
  }
}

}  // namespace edgetune::detail
