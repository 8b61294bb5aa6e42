#include "design/network/figures.hpp"

#include <array>

#include "rate/figures.hpp"
#include "rate/paper.hpp"

namespace edgetune::detail {
namespace {

/// Each of a design's figures holds a factor of its own. Past this size, several at once would
/// take far more memory than the search did.
bool affords_figures_at_once(const Topology& topology) {
  return topology.nodes < 500'000;
}

/// For a Design and a Baseline alike.
template <class Row>
void fill_counts(const Tested& tested, Row& row) {
  row.iterations = tested.measurement.all_converged() ? tested.measurement.mean() : infinity;
  row.worst_iterations = tested.worst.iterations;
  row.worst_iterations_is_estimate = tested.worst.is_estimate;
  row.budget_error = tested.measurement.budget_error();
  record_failure(tested.failure, row);
}

}  // namespace

bool record_rates(NetworkSubject& subject, Rivals& rivals, Design& result) {
  const Topology& topology = subject.space.topology;
  std::atomic<bool> is_complete = true;
  const auto try_to_record = [&](FunctionRef<void()> figure) {
    try {
      figure();
    } catch (const NumericalError&) {
      is_complete = false;
    }
  };
  const Laplacian laplacian(topology, result.weights);
  result.max_degree = laplacian.max_degree();
  result.mean_degree = laplacian.mean_degree();
  const auto spectrum = [&] {
    record_paper_rates(spectrum_of(laplacian), result.curvature, result.gamma, result.theta,
                       result);
  };
  const auto certificate = [&] {
    record_certified_rates(laplacian, result.curvature, result.gamma, result.theta, result);
  };
  const auto their_spectra = [&] {
    for (const Rival& rival : rivals.in_hand()) subject.spectrum_of_rival(rival.candidate());
  };
  // An eigen-solve makes poor use of threads, so these run side by side. Each has its own fields.
  const std::array<FunctionRef<void()>, 3> figures{spectrum, certificate, their_spectra};
  topology.context.begin("spectrum");
  if (affords_figures_at_once(topology)) {
    topology.context.parallel_for(count(figures), [&](int f) { try_to_record(figures[f]); });
  } else {
    std::ranges::for_each(figures, try_to_record);
  }
  return is_complete;
}

void record_counts(const Tested& design, Design& result) {
  fill_counts(design, result);
  result.critical_links = design.failure.links;
}

void record_baselines(NetworkSubject& subject, Rivals& rivals, const Outcome& found,
                      Design& result) {
  for (const Rival& rival : rivals.in_hand()) {
    const Candidate& theirs = rival.candidate();
    const Spectrum& ends = subject.spectrum_of_rival(theirs);
    Baseline& row = result.baselines.emplace_back(
        Baseline{theirs.name, theirs.sampled, ends.lambda2, ends.lambda_max, ends.max_degree});
    row.kind = theirs.kind;
    row.paper_gap = PaperRate(ends, subject.conditions.curvature).best_gap(result.theta);
    const auto tested = std::ranges::find(found.rivals, theirs.name, &Tested::name);
    if (tested == found.rivals.end()) continue;
    row.published_gamma = theirs.parameters.gamma;
    row.gamma = row.published_gamma * sum(theirs.weights()) / subject.space.topology.nodes;
    row.theta = theirs.parameters.theta;
    fill_counts(*tested, row);
  }
}

}  // namespace edgetune::detail
