#pragma once

#include <edgetune/agent.hpp>
#include <edgetune/choices.hpp>
#include <edgetune/design.hpp>
#include <edgetune/error.hpp>
#include <edgetune/files.hpp>
#include <edgetune/generate.hpp>
#include <edgetune/mix.hpp>
#include <edgetune/network.hpp>
#include <edgetune/problem.hpp>
#include <edgetune/rate.hpp>
#include <edgetune/report.hpp>
#include <edgetune/settings.hpp>
#include <edgetune/solve.hpp>
#include <edgetune/split.hpp>
#include <edgetune/verify.hpp>
#include <edgetune/weights.hpp>
