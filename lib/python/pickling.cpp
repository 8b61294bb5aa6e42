#include "pickling.hpp"

#include <cstring>

#include "network/network_data.hpp"
#include "read/problem_file.hpp"
#include "store/problem_file.hpp"

namespace edgetune::python {
namespace {

using detail::NetworkData;

template <class T>
py::bytes raw_bytes(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

template <class T>
void load(const py::handle& from, T& value) {
  value = from.cast<T>();
}

template <class T>
void load_raw(const py::handle& from, std::vector<T>& values) {
  const auto bytes = from.cast<std::string>();
  values.resize(bytes.size() / sizeof(T));
  if (!values.empty())
    std::memcpy(static_cast<void*>(values.data()), bytes.data(), values.size() * sizeof(T));
}

}  // namespace

py::tuple state_of(const Network& network) {
  const NetworkData& data = NetworkData::of(network);
  py::list given;
  for (const auto& [value, line] : data.given) given.append(py::make_tuple(value, line));
  py::list skipped;
  for (const auto& [reason, count, lines] : data.skipped)
    skipped.append(py::make_tuple(reason, count, lines));
  py::list columns;
  for (const auto& [column, role] : data.columns) columns.append(py::make_tuple(column, role));
  return py::make_tuple(py::bytes(data.origin), data.format, data.node_count, data.names,
                        data.first_number, data.is_hypergraph, raw_bytes(data.edges),
                        data.groups.offsets, data.groups.members, data.groups.centers, data.notes,
                        data.dropped_names, given, skipped, columns, data.group_names,
                        data.was_reordered);
}

Network network_from_state(const py::tuple& state) {
  NetworkData data;
  int next = 0;
  const auto take = [&](auto&... fields) { (load(state[next++], fields), ...); };
  take(data.origin, data.format, data.node_count, data.names, data.first_number,
       data.is_hypergraph);
  load_raw(state[next++], data.edges);
  std::vector<std::pair<double, int>> given;
  std::vector<std::tuple<std::string, int, std::vector<int>>> skipped;
  std::vector<std::pair<std::string, std::string>> columns;
  take(data.groups.offsets, data.groups.members, data.groups.centers, data.notes,
       data.dropped_names, given, skipped, columns);
  if (py::len(state) > static_cast<std::size_t>(next))
    take(data.group_names, data.was_reordered);  // Older ones end above.
  for (const auto& [value, line] : given) data.given.push_back({value, line});
  for (const auto& [reason, count, lines] : skipped) data.skipped.push_back({reason, count, lines});
  for (const auto& [column, role] : columns) data.columns.push_back({column, role});
  data.groups.node_count = data.node_count;
  return NetworkData::seal(std::move(data));
}

py::tuple state_of(const ConsensusProblem& problem) {
  const auto& data = detail::ProblemData::of(problem);
  if (data.is_black_box()) throw py::type_error("a solver's handle cannot be pickled");
  return py::make_tuple(py::bytes(problem.origin()), detail::problem_json(data), data.network);
}

ConsensusProblem problem_from_state(const py::tuple& state) {
  const ConsensusProblem problem =
      detail::parse_problem({state[0].cast<std::string>(), state[1].cast<std::string>()});
  return state[2].is_none() ? problem : problem.over(state[2].cast<Network>());
}

}  // namespace edgetune::python
