#include "handles.hpp"

using namespace edgetune;
using namespace edgetune::c;

namespace {

void set_curvature(edgetune_context& to, const Curvature& curvature) {
  to.design.curvature = to.rate.curvature = to.verify.curvature = to.solve.curvature = curvature;
}

std::vector<Edge> links_from(int size, const int* sources, const int* targets) {
  const std::vector<int> others = array_of(targets, size, "targets");
  std::vector<Edge> links;
  for (const int source : array_of(sources, size, "sources"))
    links.push_back({source, others[links.size()]});
  return links;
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
                 [&] { set_option(*context, text_of(name, "name"), text_of(value, "value")); });
}

edgetune_status edgetune_set_number(edgetune_context* context, const char* name, double value) {
  return guarded(context, [&] { set_option(*context, text_of(name, "name"), value); });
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

edgetune_status edgetune_read_mixing(edgetune_context* context, const edgetune_network* network,
                                     const char* path) {
  return guarded(context, [&] {
    context->verify.mixings.push_back(read_mixing(text_of(path, "path"), network_of(network)));
  });
}

edgetune_status edgetune_set_test(edgetune_context* context, const edgetune_problem* test) {
  return guarded(context, [&] {
    context->design.test = context->verify.test =
        test == nullptr ? std::nullopt : std::optional(test->problem);
  });
}

edgetune_status edgetune_set_loss(edgetune_context* context, int size, const int* sources,
                                  const int* targets, const double* losses) {
  return guarded(context, [&] {
    const auto shares = array_of(losses, size, "losses");
    std::vector<LinkLoss> listed;
    for (const auto [source, target] : links_from(size, sources, targets))
      listed.push_back({source, target, shares[listed.size()]});
    context->set_link_losses(listed);
  });
}

edgetune_status edgetune_read_loss(edgetune_context* context, const edgetune_network* network,
                                   const char* path) {
  return guarded(context, [&] {
    context->set_link_losses(read_loss(text_of(path, "path"), network_of(network)));
  });
}

edgetune_status edgetune_read_problem_loss(edgetune_context* context,
                                           const edgetune_problem* problem, const char* path) {
  return guarded(context, [&] {
    context->set_link_losses(read_loss(text_of(path, "path"), problem_of(problem)));
  });
}

edgetune_status edgetune_set_without(edgetune_context* context, int size, const int* sources,
                                     const int* targets) {
  return guarded(context, [&] { context->solve.without = links_from(size, sources, targets); });
}

edgetune_status edgetune_set_shift(edgetune_context* context, int size,
                                   const char* const* variables, const char* const* sources) {
  return guarded(context, [&] {
    const auto from = array_of(sources, size, "sources");
    Shift shift;
    for (int k = 0; const char* variable : array_of(variables, size, "variables"))
      shift.emplace(text_of(variable, "a variable's name"), text_of(from[k++], "a source's name"));
    context->set_shift(shift);
  });
}

edgetune_status edgetune_set_state(edgetune_context* context, int value_count, const double* values,
                                   int multiplier_count, const double* multipliers) {
  return guarded(context, [&] {
    context->solve.state.reset();
    if (values == nullptr) return;
    context->solve.state = {array_of(values, value_count, "values"),
                            array_of(multipliers, multiplier_count, "multipliers")};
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
