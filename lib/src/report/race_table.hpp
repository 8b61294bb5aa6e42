#pragma once

#include <edgetune/verify.hpp>

#include "network/network_data.hpp"
#include "report/text_table.hpp"

namespace edgetune::detail {

/// Its last column compares each contender with the better kind of betweenness, tuned alike.
TextTable race_table(const std::vector<Contender>& contenders, const NetworkData& network);

TextTable mixing_race_table(const std::vector<Contender>& contenders);
/// Any of those, without the columns that a budget makes all alike.
TextTable for_budget(TextTable table);
/// The same for a race on a problem, which has no rates, against the best single rho.
TextTable problem_race_table(const std::vector<Contender>& contenders);

/// For the fastest weights that are no heuristic, on a network. Empty where there are none.
std::string closing_line(const std::vector<Contender>& contenders, int budget);

/// Who needs the fewest iterations, rounds and messages, in sentences.
std::vector<std::string> race_verdicts(const std::vector<Contender>& contenders, int budget);

/// Says which of the rules that change penalties need a global sum. Empty where none was raced.
std::string global_sum_line(const std::vector<Contender>& contenders);

/// Only then does the table show them, in place of the certified rates.
bool has_global_rates(const std::vector<Contender>& contenders);

}  // namespace edgetune::detail
