/* Two agents in C, with no library but theirs. */
#include <edgetune/agent.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(int holds, int line) {
  if (holds) return;
  printf("line %d fails\n", line);
  exit(1);
}

#define CHECK(condition) check(condition, __LINE__)
#define OK(call) CHECK((call) == EDGETUNE_OK)

static edgetune_agent* agent_beside(const char* node, const char* peer) {
  edgetune_agent* agent = edgetune_agent_new();
  CHECK(edgetune_agent_advance(agent) == EDGETUNE_BAD_INPUT && !edgetune_agent_linear(agent));
  OK(edgetune_agent_set_number(agent, "abs_tol", 1e-9));
  CHECK(edgetune_agent_from_peers(agent, node, 1, &peer) == EDGETUNE_BAD_INPUT);
  CHECK(strstr(edgetune_agent_error(agent), "diameter") != NULL);
  OK(edgetune_agent_set_number(agent, "diameter", 1));
  OK(edgetune_agent_set_text(agent, "metric", "diagonal"));
  OK(edgetune_agent_from_peers(agent, node, 1, &peer));
  return agent;
}

int main(void) {
  edgetune_agent* agents[2];
  const char* peer;
  const void* bytes;
  size_t size;
  double x[2] = {0, 0};
  agents[0] = agent_beside("a", "b");
  agents[1] = agent_beside("b", "a");
  while (!edgetune_agent_done(agents[0])) {
    for (int k = 0; k < 2; ++k) {
      x[k] = (4 * k - *edgetune_agent_linear(agents[k])) / (1 + *edgetune_agent_penalty(agents[k]));
      OK(edgetune_agent_send(agents[k], &x[k]));
      CHECK(edgetune_agent_next_message(agents[k], &peer, &bytes, &size));
      CHECK(strcmp(peer, edgetune_agent_node(agents[1 - k])) == 0);
      CHECK(edgetune_agent_receive(agents[1 - k], bytes, size - 1) == EDGETUNE_BAD_INPUT);
      OK(edgetune_agent_receive(agents[1 - k], bytes, size));
      CHECK(!edgetune_agent_next_message(agents[k], &peer, &bytes, &size));
    }
    for (int k = 0; k < 2; ++k) {
      CHECK(edgetune_agent_ready(agents[k]) && edgetune_agent_iteration(agents[k]) < 200);
      OK(edgetune_agent_advance(agents[k]));
      OK(edgetune_agent_save(agents[k], &bytes, &size));
      CHECK(edgetune_agent_load(agents[k], bytes, size - 1) == EDGETUNE_BAD_INPUT);
      OK(edgetune_agent_load(agents[k], bytes, size));
    }
  }
  CHECK(edgetune_agent_done(agents[1]) && edgetune_agent_residual(agents[1]) < 1e-8);
  CHECK((x[0] - 2) * (x[0] - 2) + (x[1] - 2) * (x[1] - 2) < 1e-14);
  OK(edgetune_agent_restart(agents[0], 0, NULL, NULL));
  CHECK(!edgetune_agent_done(agents[0]) && edgetune_agent_solve(agents[0]) == 1);
  OK(edgetune_agent_connect(agents[0], "c"));
  OK(edgetune_agent_disconnect(agents[0], edgetune_agent_peer(agents[0], 0)));
  CHECK(strcmp(edgetune_agent_peer(agents[0], 0), "c") == 0 && !edgetune_agent_peer(agents[0], 1));
  edgetune_agent_free(agents[0]);
  edgetune_agent_free(agents[1]);
  return 0;
}
