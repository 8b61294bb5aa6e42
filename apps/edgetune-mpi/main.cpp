// Rank 0 parses, reads and prints, as `edgetune solve` does. All ranks solve.
#include <edgetune/mpi.hpp>

#include <mpi.h>

#include "commands.hpp"
#include "invocation.hpp"

namespace {

using namespace edgetune;
using namespace edgetune::app;

int solve_on(const Network& network, Invocation& invocation, mpi::Leader& leader) {
  const SolveOptions options = solve_options(invocation, nullptr);
  const Weighting design = invocation.weights(network);
  const auto [q, b, columns] = read_averaging(invocation.arguments().data, network);
  const Solution result = leader.solve(design, q, b, options);
  return print_solution(invocation, result, report(result, columns));
}

int solve_on(const ConsensusProblem& problem, Invocation& invocation, mpi::Leader& leader) {
  const SolveOptions options = solve_options(invocation, &problem);
  const Solution result = leader.solve(invocation.weights(problem), problem, options);
  return print_solution(invocation, result, report(problem, result));
}

int lead(int argc, char** argv, bool may_use_threads) {
  mpi::Leader leader;
  return with_exit_status([&] {
    auto arguments = parse_mpi_arguments(argc, argv);
    if (!arguments) return exit_status::done;
    if (!may_use_threads) {
      arguments->threads = 1;
      arguments->quiet = true;  // The progress bar has a thread too.
    }
    Invocation invocation(*arguments);
    return std::visit([&](const auto& input) { return solve_on(input, invocation, leader); },
                      invocation.read_input());
  });
}

}  // namespace

int main(int argc, char** argv) {
  // Rank 0 checks the problem on several threads, but only this one calls MPI.
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int status = exit_status::done;
  try {
    if (rank == 0) {
      status = lead(argc, argv, provided >= MPI_THREAD_FUNNELED);
    } else {
      mpi::follow();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "edgetune-mpi: %s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, exit_status::numerical_failure);
  }
  MPI_Finalize();
  return status;
}
