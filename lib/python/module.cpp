// The compiled half of the Python package. A job takes its options by name, and returns its result
// and its report as dictionaries, which the package turns into typed results.
#include "agent.hpp"
#include "callbacks.hpp"
#include "network/network_data.hpp"
#include "pickling.hpp"

namespace edgetune::python {
namespace {

using Number = std::optional<double>;
using LossRows = std::vector<std::tuple<int, int, double>>;

/// The package has given each option the type that the table takes.
Settings settings_from(const py::dict& given) {
  Settings settings;
  for (const auto [name, value] : given["options"].cast<py::dict>()) {
    if (py::isinstance<py::str>(value)) {
      set_option(settings, name.cast<std::string>(), value.cast<std::string>());
    } else {
      set_option(settings, name.cast<std::string>(), value.cast<double>());
    }
  }
  if (given.contains("test"))
    settings.design.test = settings.verify.test =
        given["test"].cast<std::optional<ConsensusProblem>>();
  if (given.contains("shift")) settings.set_shift(given["shift"].cast<Shift>());
  if (given.contains("link_losses")) {
    std::vector<LinkLoss> listed;
    for (const auto& [source, target, loss] : given["link_losses"].cast<LossRows>())
      listed.push_back({source, target, loss});
    settings.set_link_losses(listed);
  }
  if (given.contains("without")) {
    for (const auto& [source, target] : given["without"].cast<std::vector<std::pair<int, int>>>())
      settings.solve.without.push_back({source, target});
  }
  if (given.contains("state") && !given["state"].is_none()) {
    settings.solve.state = {to_vector<double>(given["state"].attr("values")),
                            to_vector<double>(given["state"].attr("multipliers"))};
  }
  if (given.contains("curvature")) {
    settings.design.curvature = settings.verify.curvature = settings.rate.curvature =
        settings.solve.curvature = curvature_from(given["curvature"]);
  }
  return settings;
}

/// Runs job(options), and reports by summarize(result, options).
template <class Options, class Job, class Summarize>
py::tuple reported(const py::dict& given, Options options, const Job& job,
                   const Summarize& summarize) {
  const auto [result, summary] = interruptible(given, [&](const Control& control) {
    options.control = control;
    auto found = job(options);
    Report text = summarize(found, options);
    return std::pair(std::move(found), std::move(text));
  });
  return py::make_tuple(to_dict(result), to_dict(summary));
}

Network from_edges(int node_count, const py::handle& ends, const py::handle& weights,
                   const std::vector<std::string>& names) {
  const std::vector<int> flat = to_vector<int>(ends);
  const auto values = to_vector<double>(weights);
  const WithoutGil release;
  std::vector<Edge> edges;
  for (std::size_t k = 0; k + 1 < flat.size(); k += 2) edges.push_back({flat[k], flat[k + 1]});
  return Network::from_edges(node_count, edges, values, names);
}

template <class Input>
py::dict run_make_weights(const Input& input, const std::string& heuristic,
                          const std::string& grouping, const py::kwargs& given) {
  return to_dict(interruptible(given, [&](const Control& control) {
    return make_weights(input, from_string<Heuristic>(heuristic), from_string<Grouping>(grouping),
                        control);
  }));
}

template <class Input>
py::tuple run_design(const Input& input, const py::kwargs& given) {
  DesignOptions options = settings_from(given).design;
  if (!given["weights"].is_none()) options.weights = weighting_from(given["weights"]);
  return reported(
      given, options, [&](const auto& with) { return design(input, with); },
      [&](const auto& made, const auto& with) { return report(input, made, with); });
}

RateOptions rate_options(const py::dict& given) {
  RateOptions options = settings_from(given).rate;
  options.exact_curvatures = to_vector<double>(given["exact_curvatures"]);
  return options;
}

py::tuple run_rate(const Network& network, const py::handle& weights, const py::kwargs& given) {
  const Weighting weighting = weighting_from(weights);
  return reported(
      given, rate_options(given), [&](const auto& with) { return rate(weighting, with); },
      [&](const auto& rates, const auto& with) { return report(network, weighting, rates, with); });
}

py::tuple run_gradient(const py::handle& weights, const std::string& objective,
                       const py::kwargs& given) {
  const Weighting weighting = weighting_from(weights);
  RateOptions options = settings_from(given).rate;
  const auto [value, gradient] = interruptible(given, [&](const Control& control) {
    options.control = control;
    return objective == "paper_rate"
               ? paper_rate(weighting, options)
               : spectral_objective(weighting, from_string<Objective>(objective), control);
  });
  return py::make_tuple(value, to_array(gradient));
}

template <class Input>
py::tuple run_verify(const Input& input, const py::kwargs& given) {
  VerifyOptions options = settings_from(given).verify;
  if (!given["options"].contains("objective")) options.objectives.clear();
  for (const py::handle weights : given["weights"])
    options.weights.push_back(weighting_from(weights));
  if constexpr (std::is_same_v<Input, Network>) {
    for (const py::handle matrix : given["mixings"]) {
      options.mixings.push_back(py::isinstance<py::bytes>(matrix)
                                    ? read_mixing(matrix.cast<std::string>(), input)
                                    : make_mixing(input, matrix_from(matrix)));
    }
  }
  return reported(
      given, options, [&](const auto& with) { return verify(input, with); },
      [&](const auto& race, const auto& with) { return report(input, race, with); });
}

py::tuple run_solve(const py::handle& weights, const ConsensusProblem& problem,
                    const py::kwargs& given) {
  const Weighting weighting = weighting_from(weights);
  const Settings settings = settings_from(given);
  Solution found = interruptible(given, [&](const Control& control) {
    SolveOptions options = settings.solve;
    options.control = control;
    return solve(weighting, problem, options);
  });
  if (!given["objective"].is_none())
    found.objective = given["objective"](found.solution, found.objective).cast<double>();
  return py::make_tuple(to_dict(found), to_dict(report(problem, found)));
}

py::tuple run_averaging(const py::handle& weights, const py::handle& q, const py::handle& b,
                        const std::vector<std::string>& columns, const py::kwargs& given) {
  const Weighting weighting = weighting_from(weights);
  const Problem problem = averaging(to_vector<double>(q), to_vector<double>(b));
  return reported(
      given, settings_from(given).solve,
      [&](const auto& with) { return solve(weighting, problem, with); },
      [&](const auto& found, const auto&) { return report(found, columns); });
}

py::tuple run_mix(const Network& network, const py::kwargs& given) {
  const MixOptions options = settings_from(given).mix;
  return reported(
      given, options, [&](const auto& with) { return mix(network, with); },
      [&](const auto& made, const auto&) { return report(network, made); });
}

py::dict run_reproduce(int runs, const py::kwargs& given) {
  return to_dict(interruptible(
      given, [&](const Control& control) { return report(reproduce(runs, control)); }));
}

/// The calls that take a network or a problem alike.
template <class Input>
void add_jobs(py::module_& module, py::class_<Input>& type) {
  type.def("node_count", &Input::node_count)
      .def("node_name", &Input::node_name)
      .def("notes", &Input::notes)
      .def("require_link", [](const Input& input, int a, int b) {
        find_link(input, input.node_name(a), input.node_name(b));
      });
  module.def("info", [](const Input& input) { return to_dict(report(input)); });
  module.def("read_weights", [](const std::string& path, const Input& input) {
    return to_dict(read_weights(path, input));
  });
  module.def("write_weights",
             [](const std::string& path, const Input& input, const py::handle& weights) {
               write_weights(path, input, weighting_from(weights));
             });
  module.def("read_loss", [](const std::string& path, const Input& input) {
    LossRows rows;
    for (const auto [source, target, loss] : read_loss(path, input))
      rows.emplace_back(source, target, loss);
    return rows;
  });
  module.def("make_weights", run_make_weights<Input>);
  module.def("design", run_design<Input>);
  module.def("verify", run_verify<Input>);
}

constexpr py::call_guard<WithoutGil> without_gil;

void add_networks(py::module_& module) {
  py::class_<Network> type(module, "Network");
  add_jobs(module, type);
  type.def(
          py::pickle([](const Network& network) { return state_of(network); }, &network_from_state))
      .def(
          "write",
          [](const Network& network, const std::string& path) { write_network(path, network); },
          without_gil)
      .def("was_reordered",
           [](const Network& network) { return detail::NetworkData::of(network).was_reordered; })
      .def("largest_component", &Network::largest_component, without_gil)
      .def("ends", [](const Network& network) {
        std::vector<int> ends;
        for (const auto& [source, target] : network.edges())
          ends.insert(ends.end(), {source, target});
        return to_array(ends);
      });
  module.def("from_edges", from_edges);
  module.def("from_groups", Network::from_groups, without_gil);
  module.def("from_weighted_groups", Network::from_weighted_groups, without_gil);
  module.def("generate",
             [](const std::string& family, const std::vector<double>& sizes, std::uint64_t seed) {
               return abandonable([=] { return generate(family, sizes, seed); });
             });
  module.def(
      "read_network", [](const std::string& path, const std::string& format,
                         const std::vector<std::string>& columns, Number radius, int nearest) {
        return abandonable([=] { return read_network(path, {format, columns, radius, nearest}); });
      });
  module.def("read_curvature", [](const std::string& path, const Network& network) {
    return to_python(read_curvature(path, network));
  });
  module.def("read_averaging", [](const std::string& path, const Network& network) {
    const auto [q, b, columns] = read_averaging(path, network);
    return py::make_tuple(to_array(q), to_array(b), columns);
  });
  module.def("drawing", [](const Network& network, const py::handle& weights) {
    return drawing(network, weighting_from(weights));
  });
  module.def("mix", run_mix);
  module.def("is_mixing_file", [](const std::string& path) { return is_mixing_file(path); });
  module.def("write_mixing", [](const std::string& path, const Network& network,
                                const py::handle& weights, const py::handle& diagonal) {
    write_mixing(path, network, {to_vector<double>(weights), to_vector<double>(diagonal)});
  });
  module.def("rate", run_rate);
  module.def("gradient", run_gradient);
  module.def("solve_averaging", run_averaging);
  module.def("reproduce", run_reproduce);
}

void add_problems(py::module_& module) {
  py::class_<ConsensusProblem> type(module, "Problem");
  add_jobs(module, type);
  type.def(py::pickle([](const ConsensusProblem& problem) { return state_of(problem); },
                      &problem_from_state))
      .def("variables", &ConsensusProblem::variables)
      .def("instance_count", &ConsensusProblem::instance_count)
      .def("over", &ConsensusProblem::over, without_gil)
      .def(
          "check", [](const ConsensusProblem& problem) { problem.check(); }, without_gil)
      .def(
          "write",
          [](const ConsensusProblem& problem, const std::string& path) {
            write_problem(path, problem);
          },
          without_gil);
  module.def("from_quadratics", [](const py::handle& nodes, const py::handle& instances) {
    std::vector<std::vector<QuadraticNode>> changes;
    for (const py::handle instance : instances) changes.push_back(quadratics_from(instance));
    return ConsensusProblem::from_quadratics(quadratics_from(nodes), changes);
  });
  module.def("from_solver",
             [](const std::vector<std::pair<std::string, std::vector<std::string>>>& nodes,
                py::function step, int instances, const std::string& metric) {
               std::vector<NodeVariables> names;
               names.reserve(nodes.size());
               for (const auto& [name, variables] : nodes) names.push_back({name, variables});
               return ConsensusProblem::from_solver(names, local_solver(std::move(step)), instances,
                                                    from_string<Metric>(metric));
             });
  module.def("read_problem", [](const std::string& path) {
    return abandonable([=] { return read_problem(path); });
  });
  module.def("read_network_or_problem", [](const std::string& path) {
    return abandonable([=] { return read_network_or_problem(path); });
  });
  module.def("opf_problem",
             [](const std::string& path, int areas, int instances, const py::kwargs& given) {
               return interruptible(given, [&](const Control& control) {
                 return opf_problem(path, {areas, instances, control});
               });
             });
  module.def("regression_problem", [](const Network& network, const std::string& table,
                                      const std::string& target, const std::string& node,
                                      double ridge) {
    return abandonable([=] { return regression_problem(network, table, {target, node, ridge}); });
  });
  module.def("read_shift", [](const std::string& path, const ConsensusProblem& problem) {
    return read_shift(path, problem);
  });
  module.def("solve", run_solve);
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  // InputError is a std::invalid_argument, which pybind11 raises as ValueError.
  const auto& numerical =
      py::register_exception<NumericalError>(module, "NumericalError", PyExc_ArithmeticError);
  py::register_exception<Infeasible>(module, "Infeasible", numerical);
  py::register_exception<Cancelled>(module, "Cancelled", PyExc_RuntimeError);
  add_networks(module);
  add_problems(module);
  add_agents(module);
  module.def("write_report", [](const std::string& path, const py::handle& given) {
    const auto part = [&](const char* name) { return given.attr(name).cast<std::string>(); };
    write_report(path, {.title = part("title"),
                        .html = part("html"),
                        .svg = part("svg"),
                        .csv = part("csv"),
                        .tex = part("tex")});
  });
  const auto listed = [](auto all) {
    return py::tuple(py::cast(std::vector(all.begin(), all.end())));
  };
  module.attr("heuristics") = listed(words<Heuristic>());
  module.attr("test_problems") = listed(words<TestProblem>());
  py::dict kinds;
  for (const Option& option : options()) {
    kinds[py::cast(option.name)] = option.value.empty()           ? "switch"
                                   : option.set_text == nullptr   ? "number"
                                   : option.set_number == nullptr ? "text"
                                                                  : "either";
  }
  module.attr("option_kinds") = kinds;
  module.attr("default_tolerance") = default_tolerance;
  module.attr("version") = EDGETUNE_VERSION;
}

}  // namespace edgetune::python
