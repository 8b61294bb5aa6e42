#include "admm/whadmm.hpp"

#include <algorithm>

namespace edgetune::detail {

double Whadmm::iterate() {
  take_local_steps();
  average();
  const double error = stopping_rule_.error({a_, x_, step_, *steps_});
  relax();
  ++iterations_;
  return error;
}

void Whadmm::take_local_steps() {
  for_each_node([&](int node) {
    pull(node, a_, pull_);
    steps_->minimize(node, slice(pull_, sharing_.copy_begin, node),
                     slice(x_, sharing_.copy_begin, node));
  });
}

void Whadmm::average() {
  const auto for_each_entry = [&](int group, const auto& visit) {
    double* z = z_.data() + sharing_.slot_begin[group];
    const int size = sharing_.dimension(group);
    for (int k = sharing_.groups.offsets[group]; k < sharing_.groups.offsets[group + 1]; ++k) {
      const int first = sharing_.entry_begin[k];
      const double share = shares_[k];
      for (int c = 0; c < size; ++c) visit(share, first + c, x_[sharing_.copy[first + c]], z[c]);
    }
  };
  std::ranges::fill(z_, 0);
  for_each_group([&](int group) {
    for_each_entry(group,
                   [&](double share, int e, double x, double& z) { z += share * (2 * x - a_[e]); });
  });
  exchange_.complete_groups(z_);
  for_each_group([&](int group) {
    for_each_entry(group, [&](double /*share*/, int e, double x, double z) { step_[e] = z - x; });
  });
}

void Whadmm::relax() {
  if (method_.losses.probability == 0) return add_scaled(2 * method_.theta, step_, a_.data());
  forces_ = step_;
  method_.losses.drop(sharing_, iterations_, forces_);
  add_scaled(2 * method_.theta, forces_, a_.data());
}

void Whadmm::pull(int node, const Vector& entries, Vector& on_copies) {
  std::ranges::fill(slice(on_copies, sharing_.copy_begin, node), 0);
  for (const int k : sharing_.incidences_of(node)) {
    method_.apply_penalty(k, slice(entries, sharing_.entry_begin, k),
                          &forces_[sharing_.entry_begin[k]]);
    for (int e = sharing_.entry_begin[k]; e < sharing_.entry_begin[k + 1]; ++e) {
      on_copies[sharing_.copy[e]] += forces_[e];
    }
  }
}

Whadmm::Whadmm(const Method& method, const Instance& instance, Context& context, Exchange* exchange)
    : method_(method),
      sharing_(method.sharing),
      context_(context),
      exchange_(exchange != nullptr ? *exchange : alone_),
      steps_(instance.start(context)),
      stopping_rule_(method_, instance, exchange_),
      work_(work(sharing_, method.penalties, instance)),
      shares_(method.penalties.weights),
      a_(sharing_.entry_count()),
      step_(a_),
      forces_(a_),
      pull_(sharing_.copy_count()),
      x_(pull_),
      z_(sharing_.slot_begin.back()) {
  const auto total_of = [&](int k) -> double& {
    return z_[sharing_.slot_begin[sharing_.group_of[k]]];
  };
  for (int k = 0; k < count(shares_); ++k) total_of(k) += shares_[k];
  exchange_.complete_groups(z_);
  for (int k = 0; k < count(shares_); ++k) shares_[k] /= total_of(k);
  set_penalties();
}

Vector Whadmm::node_penalty(int node) const {
  const Penalties& penalties = method_.penalties;
  const auto is_matrix = [&](int k) {
    return count(penalties.metric(sharing_.group_of[k])) > sharing_.dimension(sharing_.group_of[k]);
  };
  const int first = sharing_.copy_begin[node];
  const std::size_t size = sharing_.copy_begin[node + 1] - first;
  const std::size_t stride =
      std::ranges::any_of(sharing_.incidences_of(node), is_matrix) ? size : 0;
  Vector total(std::max(size, size * stride));
  for (const int k : sharing_.incidences_of(node)) {
    const auto copies = slice(sharing_.copy, sharing_.entry_begin, k);
    const ConstSpan metric = penalties.metric(sharing_.group_of[k]);
    const auto add = [&](std::size_t a, std::size_t b, double value) {
      total[(copies[a] - first) * stride + copies[b] - first] +=
          method_.gamma * penalties.weights[k] * value;
    };
    for (std::size_t a = 0; a < copies.size(); ++a) {
      if (!is_matrix(k)) {
        add(a, a, metric.empty() ? 1 : metric[a]);
        continue;
      }
      for (std::size_t b = 0; b < copies.size(); ++b) add(a, b, metric[a * copies.size() + b]);
    }
  }
  return total;
}

void Whadmm::set_penalties() {
  for_each_node([&](int node) { steps_->set_penalty(node, node_penalty(node)); });
}

Vector Whadmm::group_means(const Vector& entries) {
  Vector means(z_.size());
  for (int k = 0; k < count(shares_); ++k) {
    add_scaled(shares_[k], slice(entries, sharing_.entry_begin, k),
               &means[sharing_.slot_begin[sharing_.group_of[k]]]);
  }
  exchange_.complete_groups(means);
  return means;
}

/// A state is its group's mean, less its multiplier divided by its penalty.
void Whadmm::change_gamma(double gamma) {
  const Vector means = group_means(a_);
  for (int k = 0; k < count(shares_); ++k) {
    const double* mean = &means[sharing_.slot_begin[sharing_.group_of[k]]];
    for (double& a : slice(a_, sharing_.entry_begin, k))
      a = std::lerp(*mean++, a, method_.gamma / gamma);
  }
  method_.gamma = gamma;
  set_penalties();
}

double Whadmm::work(const Sharing& sharing, const Penalties& penalties, const Instance& instance) {
  double products = 0;
  for (const int group : sharing.group_of) products += 100 + count(penalties.metric(group));
  return instance.work + 20.0 * sharing.entry_count() + (instance.solution ? 1 : 3) * products;
}

void Whadmm::for_each_node(FunctionRef<void(int)> task) const {
  context_.for_ranges(sharing_.node_count(), work_, [&](int begin, int end) {
    for (int node = begin; node < end; ++node) task(node);
  });
}

void Whadmm::for_each_group(FunctionRef<void(int)> task) const {
  context_.for_ranges(sharing_.groups.size(), 4.0 * sharing_.entry_count(),
                      [&](int begin, int end) {
                        for (int group = begin; group < end; ++group) task(group);
                      });
}

}  // namespace edgetune::detail
