#include "spectral/factor.hpp"

#include <algorithm>

#include "support/lanes.hpp"

namespace edgetune::detail {
namespace {

template <class Row, class Number>
void substitute_forward(const FactorOf<Number>& factor, Number* work) {
  const FactorPattern& pattern = *factor.pattern;
  const auto at = [work](std::ptrdiff_t row) { return work + row * Row::width; };
  const Number* value = factor.values.data();
  for (int j = 0; j < pattern.size(); ++j) {
    const Row known = Row() - Row::load(at(j));
    for (const int row : pattern.rows_of(j)) (*value++ * known).add_to(at(row));
  }
}

template <class Row, class Number>
void substitute_back(const FactorOf<Number>& factor, Number* work) {
  const FactorPattern& pattern = *factor.pattern;
  const auto at = [work](std::ptrdiff_t row) { return work + row * Row::width; };
  for (int j = pattern.size() - 1; j >= 0; --j) {
    const auto rows = pattern.rows_of(j);
    const Number* value = factor.values.data() + pattern.value_begin[j];
    Row even;  // Two sums, so that neither waits for the other's additions.
    Row odd;
    int e = count(rows) - 1;
    for (; e > 0; e -= 2) {
      even += value[e] * Row::load(at(rows[e]));
      odd += value[e - 1] * Row::load(at(rows[e - 1]));
    }
    if (e == 0) even += value[0] * Row::load(at(rows[0]));
    const Number inverse = factor.pivots[j] == 0.0 ? Number() : reciprocal(factor.pivots[j]);
    (inverse * Row::load(at(j)) - (even + odd)).store(at(j));
  }
}

}  // namespace

void Factor::solve(ConstView b, View x, Block& scratch, const Context& context) const {
  const std::vector<int>& order = pattern->order;
  const bool worth_threads = values.size() > 20'000;
  const int width = worth_threads && b.cols <= 4 * context.threads() ? 4 : 8;
  const int tasks = (b.cols + width - 1) / width;
  const std::ptrdiff_t size = count(order);
  if (std::ssize(scratch.values()) < size * b.cols) scratch.reshape(count(order), b.cols);

  const auto solve_columns = [&](int task) {
    const int first = task * width;
    for_each_panel(std::min(width, b.cols - first), [&]<class Row>(Row, int offset) {
      const int c = first + offset;
      double* work = scratch[0] + c * size;
      for (int j = 0; j < size; ++j) Row::load(b[order[j]] + c).store(work + j * Row::width);
      substitute_forward<Row>(*this, work);
      substitute_back<Row>(*this, work);
      for (int j = 0; j < size; ++j) Row::load(work + j * Row::width).store(x[order[j]] + c);
    });
  };
  if (worth_threads) return context.parallel_for(tasks, solve_columns);
  for (int task = 0; task < tasks; ++task) solve_columns(task);
}

void ComplexFactor::solve_in_place(std::span<Complex> x, std::vector<Complex>& scratch) const {
  const std::vector<int>& order = pattern->order;
  scratch.resize(order.size());
  for (int j = 0; j < count(order); ++j) scratch[j] = x[order[j]];
  vectorized([&] {
    substitute_forward<Lanes<1, Complex>>(*this, scratch.data());
    substitute_back<Lanes<1, Complex>>(*this, scratch.data());
  });
  for (int j = 0; j < count(order); ++j) x[order[j]] = scratch[j];
}

}  // namespace edgetune::detail
