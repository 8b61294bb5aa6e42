#pragma once

/* NOLINTNEXTLINE(modernize-use-using) */
typedef enum edgetune_status {
  EDGETUNE_OK = 0,
  EDGETUNE_BAD_INPUT = 1,
  EDGETUNE_NUMERICAL_FAILURE = 2,
  EDGETUNE_CANCELLED = 3,
  EDGETUNE_OUT_OF_MEMORY = 4,
  EDGETUNE_INFEASIBLE = 5 /* The nodes of a problem are feasible alone, but not together. */
} edgetune_status;
