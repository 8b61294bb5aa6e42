#include <fmt/format.h>

#include <algorithm>

#include "handles.hpp"

using namespace edgetune;
using namespace edgetune::c;

namespace {

std::uint64_t whole(std::string_view name, double value, double most) {
  if (!(value >= 0 && value <= most) || value != std::floor(value)) {
    refuse("{} must be a whole number from 0 to {}, not {}", name, most, value);
  }
  return static_cast<std::uint64_t>(value);
}

int count_from(std::string_view name, double value) {
  return static_cast<int>(whole(name, value, 1e9));
}

std::vector<std::string> split(std::string_view list) {
  std::vector<std::string> items;
  for (std::size_t end = 0; !list.empty(); list.remove_prefix(std::min(end + 1, list.size()))) {
    end = std::min(list.find(','), list.size());
    items.emplace_back(list.substr(0, end));
  }
  return items;
}

/// A race takes them all, and a design the first.
template <class Choice, class One>
void set_choices(std::string_view list, One& first, std::vector<Choice>& all) {
  std::vector<Choice> choices;
  for (const std::string& word : list.empty() ? std::vector<std::string>(1) : split(list)) {
    choices.push_back(from_string<Choice>(word));
  }
  first = choices.front();
  all = std::move(choices);
}

void set_text(edgetune_context& to, std::string_view name, std::string_view value) {
  if (name == "objective") {
    set_choices(value, to.design.objective, to.verify.objectives);
  } else if (name == "grouping") {
    set_choices(value, to.design.grouping, to.verify.groupings);
  } else if (name == "metric") {
    set_choices(value, to.design.metric, to.verify.metrics);
  } else if (name == "effort") {
    to.design.effort = to.verify.effort = to.mix.effort = from_string<Effort>(value);
  } else if (name == "rule") {
    to.mix.rule = from_string<Rule>(value);
  } else if (name == "method") {
    to.verify.method = from_string<Algorithm>(value);
  } else if (name == "links") {
    if (value != "fewest") refuse("as text, links must be fewest, not '{}'", value);
    to.design.links = fewest_links;
  } else if (name == "problem") {
    to.verify.problem = from_string<TestProblem>(value);
  } else if (name == "format") {
    if (!value.empty() && std::ranges::count(network_formats(), value) == 0) {
      refuse("format must be one of {}, not '{}'", fmt::join(network_formats(), ", "), value);
    }
    to.read.format = value;
  } else if (name == "columns") {
    to.read.columns = split(value);
  } else if (name == "target") {
    to.regression.target = value;
  } else if (name == "node") {
    to.regression.node = value;
  } else {
    refuse("there is no text option '{}'", name);
  }
}

void set_number(edgetune_context& to, std::string_view name, double value) {
  if (name == "gamma") {
    detail::require_positive(name, value);
    to.design.gamma = to.rate.gamma = to.solve.gamma = value;
  } else if (name == "theta") {
    detail::require_fraction(name, value);
    to.design.theta = to.rate.theta = to.verify.theta = to.solve.theta = value;
  } else if (name == "tolerance") {
    to.design.tolerance = to.verify.tolerance = to.solve.tolerance = value;
  } else if (name == "abs_tol") {
    to.design.abs_tol = to.verify.abs_tol = to.solve.abs_tol = value;
  } else if (name == "loss") {
    to.design.loss = to.verify.loss = to.solve.loss = value;
  } else if (name == "max_iterations") {
    to.verify.max_iterations = to.solve.max_iterations = count_from(name, value);
  } else if (name == "time_limit") {
    to.design.time_limit = to.verify.time_limit = to.mix.time_limit = value;
  } else if (name == "symmetric") {
    to.design.symmetric = to.verify.symmetric = value != 0;
  } else if (name == "ridge") {
    to.verify.ridge = to.regression.ridge = value;
  } else if (name == "runs") {
    to.runs = to.verify.runs = count_from(name, value);
  } else if (name == "instance") {
    to.solve.instance = count_from(name, value);
  } else if (name == "instances") {
    to.opf.instances = count_from(name, value);
  } else if (name == "areas") {
    to.opf.areas = count_from(name, value);
  } else if (name == "seed") {
    to.control.seed = whole(name, value, 0x1p53);
  } else if (name == "threads") {
    to.control.threads = count_from(name, value);
  } else if (name == "links") {
    to.design.links = count_from(name, value);
  } else if (name == "redundant") {
    to.design.redundant = value != 0;
  } else if (name == "lazy") {
    to.mix.lazy = value != 0;
  } else if (name == "radius") {
    to.read.radius = value;
  } else if (name == "nearest") {
    to.read.nearest = count_from(name, value);
  } else if (name == "largest_component") {
    to.largest_component = value != 0;
  } else if (name == "certify") {
    to.rate.certify = value != 0;
  } else {
    refuse("there is no numeric option '{}'", name);
  }
}

void set_curvature(edgetune_context& to, const Curvature& curvature) {
  to.design.curvature = to.rate.curvature = to.verify.curvature = to.solve.curvature = curvature;
}

}  // namespace

edgetune_context* edgetune_context_new(void) {
  return new (std::nothrow) edgetune_context;
}

void edgetune_context_free(edgetune_context* context) {
  delete context;
}

const char* edgetune_message(const edgetune_context* context) {
  return context == nullptr ? "the context is null" : context->text.c_str();
}

edgetune_status edgetune_reset(edgetune_context* context) {
  return guarded(context, [&] {
    const auto defaults = std::make_unique<edgetune_context>();
    *context = *defaults;
  });
}

edgetune_status edgetune_set_text(edgetune_context* context, const char* name, const char* value) {
  return guarded(context,
                 [&] { set_text(*context, text_of(name, "name"), text_of(value, "value")); });
}

edgetune_status edgetune_set_number(edgetune_context* context, const char* name, double value) {
  return guarded(context, [&] { set_number(*context, text_of(name, "name"), value); });
}

edgetune_status edgetune_set_curvature(edgetune_context* context, int size, const double* alpha,
                                       const double* beta) {
  return guarded(context, [&] {
    set_curvature(*context, Curvature::per_node(array_of(alpha, size, "alpha"),
                                                array_of(beta, size, "beta")));
  });
}

edgetune_status edgetune_read_curvature(edgetune_context* context, const edgetune_network* network,
                                        const char* path) {
  return guarded(context, [&] {
    set_curvature(*context, read_curvature(text_of(path, "path"), network_of(network)));
  });
}

edgetune_status edgetune_set_exact_curvatures(edgetune_context* context, int size,
                                              const double* q) {
  return guarded(context, [&] { context->rate.exact_curvatures = array_of(q, size, "q"); });
}

edgetune_status edgetune_set_weights(edgetune_context* context, int count,
                                     edgetune_weights* const* weights) {
  return guarded(context, [&] {
    std::vector<Weighting> all;
    for (const edgetune_weights* one : array_of(weights, count, "weights"))
      all.push_back(weighting_of(one));
    context->design.weights = all.empty() ? std::nullopt : std::optional(all.front());
    context->verify.weights = std::move(all);
  });
}

edgetune_status edgetune_set_progress(edgetune_context* context, edgetune_progress progress,
                                      void* user) {
  return guarded(context, [&] {
    context->control.progress = [=](const Progress& now) {
      return progress == nullptr ||
             progress(std::string(now.stage).c_str(), now.fraction, user) != 0;
    };
  });
}
