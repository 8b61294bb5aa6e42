/* One node's side of WHADMM, in C. agent.hpp describes each call under the same name. A call that
   fails has changed nothing, and leaves its cause with the agent. */
#pragma once

#include <edgetune/export.h>
#include <edgetune/status.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct edgetune_agent edgetune_agent; /* NOLINT(modernize-use-using) */

/* An empty handle, or null when memory runs out. Set its options, and then fill it in one of the
   ways below, or from a design with edgetune.h. */
EDGETUNE_API edgetune_agent* edgetune_agent_new(void);
EDGETUNE_API void edgetune_agent_free(edgetune_agent* agent);
/* Why the last call failed. */
EDGETUNE_API const char* edgetune_agent_error(const edgetune_agent* agent);

/* "dimension", "abs_tol", "diameter", "rho", "theta", "adapt" */
EDGETUNE_API edgetune_status edgetune_agent_set_number(edgetune_agent* agent, const char* name,
                                                       double value);
/* "metric" */
EDGETUNE_API edgetune_status edgetune_agent_set_text(edgetune_agent* agent, const char* name,
                                                     const char* value);

EDGETUNE_API edgetune_status edgetune_agent_from_peers(edgetune_agent* agent, const char* node,
                                                       int peer_count, const char* const* peers);
EDGETUNE_API edgetune_status edgetune_agent_load(edgetune_agent* agent, const void* saved,
                                                 size_t size);
/* The bytes last until the next save. */
EDGETUNE_API edgetune_status edgetune_agent_save(edgetune_agent* agent, const void** saved,
                                                 size_t* size);

/* These give 0 or null for an empty handle, or an index out of range. What they point to lasts
   until the next call that changes the agent. */
EDGETUNE_API const char* edgetune_agent_node(const edgetune_agent* agent);
EDGETUNE_API const char* edgetune_agent_peer(const edgetune_agent* agent, int index);
EDGETUNE_API const char* edgetune_agent_variable(const edgetune_agent* agent, int index);
EDGETUNE_API int edgetune_agent_dimension(const edgetune_agent* agent);
EDGETUNE_API const double* edgetune_agent_penalty(const edgetune_agent* agent);
EDGETUNE_API const double* edgetune_agent_linear(const edgetune_agent* agent);
EDGETUNE_API int edgetune_agent_has_matrix(const edgetune_agent* agent);
EDGETUNE_API long long edgetune_agent_penalty_revision(const edgetune_agent* agent);
EDGETUNE_API int edgetune_agent_ready(const edgetune_agent* agent);
EDGETUNE_API int edgetune_agent_done(const edgetune_agent* agent);
EDGETUNE_API long long edgetune_agent_iteration(const edgetune_agent* agent);
EDGETUNE_API long long edgetune_agent_solve(const edgetune_agent* agent);
/* NaN for an empty handle. */
EDGETUNE_API double edgetune_agent_residual(const edgetune_agent* agent);

/* After each of these five, deliver what edgetune_agent_next_message gives. */
EDGETUNE_API edgetune_status edgetune_agent_send(edgetune_agent* agent, const double* x);
EDGETUNE_API edgetune_status edgetune_agent_receive(edgetune_agent* agent, const void* message,
                                                    size_t size);
EDGETUNE_API edgetune_status edgetune_agent_answer(edgetune_agent* agent);
EDGETUNE_API edgetune_status edgetune_agent_connect(edgetune_agent* agent, const char* peer);
EDGETUNE_API edgetune_status edgetune_agent_disconnect(edgetune_agent* agent, const char* peer);
/* 0 when there is none left. The peer and the bytes last until the next of those calls. */
EDGETUNE_API int edgetune_agent_next_message(edgetune_agent* agent, const char** peer,
                                             const void** message, size_t* size);

EDGETUNE_API edgetune_status edgetune_agent_advance(edgetune_agent* agent);
/* variables[k] starts from the last value of sources[k]. With a size of 0 both may be null. */
EDGETUNE_API edgetune_status edgetune_agent_restart(edgetune_agent* agent, int size,
                                                    const char* const* variables,
                                                    const char* const* sources);

#ifdef __cplusplus
}
#endif
