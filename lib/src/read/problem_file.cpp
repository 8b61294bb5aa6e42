#include <nlohmann/json.hpp>

#include <set>

#include "problem/problem_builder.hpp"
#include "read/formats/formats.hpp"
#include "read/problem_file.hpp"
#include "support/limits.hpp"
#include "text/encoding.hpp"
#include "text/json_records.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

using Json = nlohmann::json;

/// MATLAB and R write a list of one as its only element.
std::span<const Json> elements(const Json& value) {
  if (value.is_array()) return value.get_ref<const Json::array_t&>();
  return {&value, value.is_null() ? 0U : 1U};
}

std::string name_from(const Json& value, std::string_view field) {
  if (value.is_string()) return composed(value.get_ref<const std::string&>());
  if (value.is_number_integer()) return value.dump();
  refuse("{} must be text, not {}", field, excerpt(value.dump()));
}

/// `missing` stands for null. NaN and infinities pass, for the builder to judge.
Vector numbers_from(const Json& list, std::string_view field, double missing = not_a_number) {
  Vector values;
  for (const Json& entry : list.is_null() ? std::span(&list, 1) : elements(list)) {
    const Json& value = entry.is_array() && entry.size() == 1 ? entry[0] : entry;  // A column.
    std::optional<double> number;
    if (value.is_number()) number = value.get<double>();
    if (value.is_string()) number = parse_number(trim(value.get_ref<const std::string&>()));
    if (value.is_null()) number = missing;
    if (!number) refuse("{}[{}] is {}, not a number", field, values.size(), excerpt(value.dump()));
    values.push_back(*number);
  }
  return values;
}

std::vector<int> indices_from(const Json& list, const std::string& field) {
  std::vector<int> found;
  for (const double value : numbers_from(list, field)) {
    if (value != std::floor(value) || std::abs(value) > limits::entries) {
      refuse("{}[{}] is {}, which is out of range or not a whole number", field, found.size(),
             value);
    }
    found.push_back(static_cast<int>(value));
  }
  return found;
}

SparseMatrix matrix_from(const Json& value, std::string_view field) {
  if (value.is_object() && value.empty()) return {};
  for (const char* key : {"rows", "columns", "values"}) {
    if (!value.contains(key))
      refuse(R"({} lacks "{}": a matrix is {{"rows": [...], "columns": [...], "values": [...]}})",
             field, key);
  }
  return {indices_from(value["rows"], fmt::format("{}.rows", field)),
          indices_from(value["columns"], fmt::format("{}.columns", field)),
          numbers_from(value["values"], fmt::format("{}.values", field))};
}

class ProblemReader {
 public:
  explicit ProblemReader(const Source& source) : source_(source), builder_(source.name) {
    top_ = scan_json(source, [&](const JsonRecord& record) {
      if (record.section != "nodes" && record.section != "instances") return;
      lines_[record.section].push_back(record.line);
      std::set<std::string_view> keys;
      for (const auto& [key, field] : record.fields) {
        if (keys.insert(key).second || key.find("....") != std::string::npos) continue;
        source.fail(record.line, "the key '{}' stands twice", excerpt(key));
      }
    });
    require_format(source, top_, "problem", 1);
    for (const std::string& note : source.notes) builder_.note(note);
  }

  ProblemData read() && {
    const Json root = parse_json(source_);
    for (const auto& [key, field] : top_) {
      if (key != "format" && key != "version" && key != "nodes" && key != "instances")
        unused_.insert(key);
    }
    for_each_in(root, "nodes",
                [&](const Json& node, int number, int line) { read_node(node, number, line); });
    for_each_in(root, "instances", [&](const Json& changes, int number, int line) {
      builder_.begin_instance();
      for (const auto& change : changes.items())
        read_change(change.key(), change.value(), number, line);
    });
    for (const std::string& key : unused_)
      builder_.note(fmt::format("the key '{}' is not used", excerpt(key)));
    for (const std::string& note : notes_) builder_.note(note);
    return std::move(builder_).finish();
  }

 private:
  void for_each_in(const Json& root, const std::string& key,
                   FunctionRef<void(const Json&, int, int)> visit) {
    if (!root.contains(key)) return;
    int number = 0;
    for (const Json& element : elements(root[key])) {
      const int line = root[key].is_array() ? lines_[key][number] : top_.at(key).line;
      const bool is_nothing = key == "instances" && element.empty();  // PHP and R write {} as [].
      if (!element.is_object() && !is_nothing) {
        source_.fail(line, "entry {} of '{}' must be an object, not {}", number + 1, key,
                     excerpt(element.dump()));
      }
      visit(element, ++number, line);
    }
  }

  /// Puts the place before what the body refuses.
  void at(int line, const std::string& place, FunctionRef<void()> body) const {
    try {
      body();
    } catch (const InputError& error) {
      source_.fail(line, "{}: {}", place, error.what());
    }
  }

  QuadraticFields fields_from(const Json& node) {
    QuadraticFields fields;
    for (const auto& item : node.items()) {
      const std::string& key = item.key();
      const Json& value = item.value();
      if (key == "name" || key == "variables" || (value.is_null() && key != "l" && key != "u"))
        continue;
      if (key == "P" || key == "A") {
        (key == "P" ? fields.P : fields.A) = matrix_from(value, key);
      } else if (key == "q") {
        fields.q = numbers_from(value, key);
      } else if (key == "l" || key == "u") {
        const double none = key == "l" ? -infinity : infinity;
        (key == "l" ? fields.l : fields.u) =
            value.is_null() ? Vector() : numbers_from(value, key, none);
      } else if (value.is_string()) {
        unused_.insert(key);
      } else {
        refuse("'{}' is not a field; they are name, variables, P, q, A, l and u", excerpt(key));
      }
    }
    return fields;
  }

  /// R and PHP write a field that is missing as an empty one, so that replaces nothing. Only a new
  /// A may come without bounds.
  void keep_what_is_empty(const Json& change, QuadraticFields& fields) {
    const auto keep = [&](const char* key, auto& field) {
      if (!change.contains(key) || !change[key].is_structured() || !change[key].empty()) return;
      field.reset();
      notes_.insert(
          fmt::format("an instance has an empty {}, so there the node keeps its own", key));
    };
    keep("P", fields.P);
    keep("q", fields.q);
    keep("A", fields.A);
    if (fields.A) return;
    keep("l", fields.l);
    keep("u", fields.u);
    for (const char* key : {"l", "u"}) {
      if (change.contains(key) && change[key].is_null())
        notes_.insert(
            fmt::format("an instance has null for {}, so there the node has no such bounds", key));
    }
  }

  static std::vector<std::string> variables_from(const Json& node) {
    std::vector<std::string> names;
    if (!node.contains("variables")) return names;
    for (const Json& name : elements(node["variables"]))
      names.push_back(name_from(name, "each of its variables"));
    return names;
  }

  void read_node(const Json& node, int number, int line) {
    std::string name;
    at(line, fmt::format("node number {}", number), [&] {
      if (!node.contains("name")) refuse("it has no name");
      name = name_from(node["name"], "its name");
    });
    QuadraticFields fields;
    at(line, fmt::format("node '{}'", excerpt(name)), [&] {
      variables_[name] = variables_from(node);
      fields = fields_from(node);
    });
    builder_.add_node(name, variables_[name], std::move(fields), line);
  }

  void read_change(const std::string& key, const Json& change, int instance, int line) {
    const std::string name = composed(key);
    QuadraticFields fields;
    at(line, fmt::format("node '{}' in instance {}", excerpt(name), instance), [&] {
      if (!change.is_object()) refuse("it must be an object of the fields to replace");
      if (change.contains("variables") && variables_.contains(name) &&
          variables_from(change) != variables_[name]) {
        refuse("an instance cannot change its variables");
      }
      fields = fields_from(change);
      keep_what_is_empty(change, fields);
    });
    builder_.change_node(name, std::move(fields), line);
  }

  const Source& source_;
  ProblemBuilder builder_;
  std::map<std::string, JsonField> top_;
  std::map<std::string, std::vector<int>> lines_;
  std::unordered_map<std::string, std::vector<std::string>> variables_;
  std::set<std::string> unused_;
  std::set<std::string> notes_;
};

}  // namespace

ConsensusProblem parse_problem(const Source& source) {
  return ProblemData::seal(ProblemReader(source).read());
}

}  // namespace detail

using namespace detail;

ConsensusProblem read_problem(const std::filesystem::path& path) {
  return parse_problem(load_source(path));
}

std::variant<Network, ConsensusProblem> read_network_or_problem(const std::filesystem::path& path,
                                                                const ReadOptions& options) {
  const Source source = load_source(path);
  if (!is_problem_file(source)) return parse_network(source, options);
  ProblemData problem = ProblemReader(source).read();
  for (const auto& [name, is_given] : {std::pair("format", !options.format.empty()),
                                       {"columns", !options.columns.empty()},
                                       {"radius", options.radius.has_value()},
                                       {"nearest", options.nearest > 0}}) {
    if (is_given)
      problem.nodes.notes.push_back(
          fmt::format("this is a problem file, so `{}` has no effect", name));
  }
  return ProblemData::seal(std::move(problem));
}

}  // namespace edgetune
