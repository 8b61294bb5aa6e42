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

/// Beside a design with this theta, and this count on its objective.
Baseline baseline_of(Rival& rival, NetworkSubject& subject, NetworkSearch& search, double theta,
                     double iterations) {
  if (!subject.study.plan.is_costly) search.rivals.tune(rival, iterations);
  const Candidate& theirs = rival.candidate();
  const Spectrum& ends = subject.spectrum_of_rival(theirs);
  Baseline row{theirs.name, theirs.sampled, ends.lambda2, ends.lambda_max, ends.max_degree};
  row.kind = theirs.kind;
  row.paper_gap = PaperRate(ends, subject.conditions.curvature).best_gap(theta);
  if (!rival.is_tuned) return row;
  row.published_gamma = theirs.parameters.gamma;
  row.gamma = row.published_gamma * sum(theirs.weights()) / subject.space.topology.nodes;
  row.theta = theirs.parameters.theta;
  const Measurement card = test(subject.study.giving_up_at(rivals_iterations(iterations)), theirs);
  row.iterations = card.all_converged() ? card.mean() : infinity;
  const WorstCase worst = worst_case_of(subject.study, theirs, card);
  row.worst_iterations = worst.iterations;
  row.worst_iterations_is_estimate = worst.is_estimate;
  return row;
}

}  // namespace

bool record_figures(NetworkSubject& subject, NetworkSearch& search, bool with_worst_case,
                    Design& result) {
  const Topology& topology = subject.space.topology;
  std::atomic<bool> is_complete = true;
  const auto try_to_record = [&](FunctionRef<void()> figure) {
    try {
      figure();
    } catch (const NumericalError&) {
      is_complete = false;
    }
  };
  const Candidate ours{{result.weights}, {result.gamma, result.theta}};
  const Laplacian laplacian(topology, result.weights);
  result.max_degree = laplacian.max_degree();
  result.mean_degree = laplacian.mean_degree();
  Measurement card;
  const auto spectrum = [&] {
    record_paper_rates(spectrum_of(laplacian), result.curvature, result.gamma, result.theta,
                       result);
  };
  const auto certificate = [&] {
    record_certified_rates(laplacian, result.curvature, result.gamma, result.theta, result);
  };
  const auto iterations = [&] {
    card = test(subject.study, ours);
    result.iterations = card.all_converged() ? card.mean() : infinity;
  };
  const auto rivals = [&] {
    for (const Rival& rival : search.rivals.in_hand()) subject.spectrum_of_rival(rival.candidate());
  };
  // An eigen-solve makes poor use of threads, so these run side by side. Each has its own fields.
  const std::array<FunctionRef<void()>, 4> figures{spectrum, certificate, iterations, rivals};
  subject.study.context.begin("spectrum");
  if (affords_figures_at_once(topology)) {
    subject.study.context.parallel_for(count(figures), [&](int f) { try_to_record(figures[f]); });
  } else {
    std::ranges::for_each(figures, try_to_record);
  }
  try_to_record([&] {
    if (!with_worst_case) return;
    subject.study.context.begin("the worst case");
    const WorstCase worst = worst_case_of(subject.study, ours, card);
    result.worst_iterations = worst.iterations;
    result.worst_iterations_is_estimate = worst.is_estimate;
  });
  try_to_record([&] {
    const double own = subject.study.goal.worst_case ? result.worst_iterations : result.iterations;
    for (Rival& rival : search.rivals.all())
      result.baselines.push_back(baseline_of(rival, subject, search, result.theta, own));
  });
  return is_complete;
}

}  // namespace edgetune::detail
