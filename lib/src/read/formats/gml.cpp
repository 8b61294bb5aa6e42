// GML: a list of keys, each with a number, a "string" or a [ list ]. Nodes go by their ids, as
// labels are often repeated. Keys are case-sensitive, but one in another case stands in where the
// real one is missing, as some tools write them so.
#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/link_status.hpp"
#include "read/formats/node_names.hpp"
#include "support/limits.hpp"
#include "text/encoding.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

class GmlReader {
 public:
  GmlReader(const Source& source, NetworkBuilder& builder)
      : source_(source), builder_(builder), rest_(source.text), names_(source) {}

  void read() && {
    int graphs = 0;
    read_list(0, [&](std::string_view key, std::string_view value) {
      if (lower_case(key) != "graph" || value != "[") return false;
      if (++graphs > 1) source_.fail(line_, "the file has a second graph: keep one");
      read_graph();
      return true;
    });
    if (graphs == 0) source_.fail(line_, "the file has no 'graph [ ... ]'");
    std::move(names_).finish_declared(builder_);
  }

 private:
  /// Gets a key and its value, and returns true if that opened a list which it has now read.
  using Visitor = FunctionRef<bool(std::string_view key, std::string_view value)>;

  /// A bracket, a string with its quotes, or a word. Empty at the end.
  std::string_view next_token() {
    while (!rest_.empty() && (is_blank(rest_[0]) || rest_[0] == '#')) {
      line_ += static_cast<int>(rest_[0] == '\n');
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
    std::size_t length = 1;
    if (rest_.starts_with('"')) {
      length = rest_.find('"', 1) + 1;
      if (length == 0) source_.fail(line_, "a quotation mark is never closed");
    } else if (!rest_.starts_with('[') && !rest_.starts_with(']')) {
      const auto ends_word = [](char c) { return is_blank(c) || c == '[' || c == ']' || c == '"'; };
      length = std::ranges::find_if(rest_, ends_word) - rest_.begin();
    }
    const std::string_view token = rest_.substr(0, length);
    rest_.remove_prefix(token.size());
    line_ += static_cast<int>(std::ranges::count(token, '\n'));
    return token;
  }

  void read_list(int depth, Visitor visit) {
    if (depth > limits::nesting)
      source_.fail(line_, "the nesting passes the limit of {} levels", limits::nesting);
    const int opened = line_;
    while (true) {
      const std::string_view key = next_token();
      if (key == (depth == 0 ? "" : "]")) return;
      if (key.empty()) source_.fail(opened, "a '[' is never closed");
      if (key.find_first_of("[]\"+-.0123456789") == 0)
        source_.fail(line_, "'{}' stands where a key should", excerpt(key));
      const std::string_view value = next_token();
      if (value.empty() || value == "]")
        source_.fail(line_, "the key '{}' has no value", excerpt(key));
      if (!visit(key, value) && value == "[") {
        read_list(depth + 1, [](std::string_view, std::string_view) { return false; });
      }
    }
  }

  static std::string text_of(std::string_view value) {
    return value.starts_with('"') ? without_entities(value.substr(1, value.size() - 2))
                                  : std::string(value);
  }

  /// The values of some keys in the list that has just been opened. `other` gets the rest.
  template <std::size_t Size>
  std::array<std::string, Size> read_fields(
      const std::array<std::string_view, Size>& keys,
      FunctionRef<void(std::string_view, std::string_view)> other) {
    std::array<std::string, Size> values;
    std::array<std::string, Size> stand_ins;
    read_list(2, [&](std::string_view key, std::string_view value) {
      if (value == "[") return false;
      const std::size_t field = std::ranges::find(keys, lower_case(key)) - keys.begin();
      if (field == Size) {
        other(key, value);
        return false;
      }
      std::string& known = (key == keys[field] ? values : stand_ins)[field];
      if (!known.empty() && key == keys[field] && key != "value" && parse_number(value))
        source_.fail(line_, "'{}' stands twice", key);
      // Some tools give an edge a descriptive source or id, in quotes, beside the real one.
      if (known.empty()) known = text_of(value);
      return false;
    });
    for (std::size_t field = 0; field < Size; ++field) {
      if (values[field].empty()) values[field] = stand_ins[field];
    }
    return values;
  }

  void read_edge(int line) {
    bool is_link = true;
    // Gephi and Newman's collection call the weight "value".
    const auto [source, target, weight, strength] = read_fields<4>(
        {"source", "target", "weight", "value"}, [&](std::string_view key, std::string_view value) {
          is_link = is_link && attribute_admits(key, text_of(value), line, builder_);
        });
    if (source.empty() || target.empty()) source_.fail(line, "an edge needs a source and a target");
    const int from = names_.mention(source, line);
    const int to = names_.mention(target, line);
    if (is_link)
      builder_.add_arc(
          from, to,
          {parse_number(weight.empty() ? strength : weight).value_or(not_a_number), line});
  }

  void read_graph() {
    std::optional<bool> directed;
    bool has_other_numbers = false;
    read_list(1, [&](std::string_view spelled, std::string_view value) {
      const int line = line_;
      const std::string key = lower_case(spelled);
      if (key == "directed" && (spelled == key || !directed)) directed = value == "1";
      if (value != "[") return false;
      if (key == "edge") {
        read_edge(line);
      } else if (key == "node") {
        const auto [id, label] =
            read_fields<2>({"id", "label"}, [](std::string_view, std::string_view) {});
        has_other_numbers = has_other_numbers || (label != id && parse_integer(label));
        if (id.empty()) source_.fail(line, "a node has no id");
        names_.declare(id, line);
      } else {
        builder_.account(Fate::left_out, line, fmt::format("lists named '{}'", excerpt(spelled)));
      }
      return key == "edge" || key == "node";
    });
    if (has_other_numbers)
      builder_.note("nodes go by their GML ids, not by the other numbers in their labels");
    if (!directed.value_or(false)) builder_.forget_directions();
  }

  const Source& source_;
  NetworkBuilder& builder_;
  std::string_view rest_;
  int line_ = 1;
  NodeNames names_;
};

}  // namespace

void read_gml(const Source& source, NetworkBuilder& builder) {
  GmlReader(source, builder).read();
}

}  // namespace edgetune::detail
