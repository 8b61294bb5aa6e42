// Whatever could change the network is used, or counted in a note, or refused by name.
#include "read/cases.hpp"

namespace edgetune::tests {

TEST_CASE("a row that gives no link is counted", "[read]") {
  check_noted({
      {"a.txt", "x y\n%y z\nz x\n",
       "x-y x-z | shaped like a row (quote a name that starts with # or %), left out: 1 (line 2)"},
      {"a.csv", "p,q\nq,r\nfrom,to\nr,s\n",
       "r-s | title above the table, left out: 2 (lines 1, 2)"},
      {"a.csv", "west,east\n1,2\n2,3\n", "1-2 2-3 | line 1 was taken as a header"},
      {"a.csv", "0,1,2\n1,2,0.5\n", "1-2=0.5 | line 1 was taken as a header"},
      {"a.txt", "3\n2\n7 8\n8 9\n", "7-8 8-9 | counts of the nodes or the links, left out: 2"},
      {"a.csv", "from,to,weight\np,q,2\nq,r,0.0\n", "p-q=2 | weight of zero, left out: 1 (line 3)"},
      {"a.csv", "from,to,km\np,q,2\nq,r,0\n", "p-q=2 q-r=0 | weight of zero, and were kept: 1"},
      {"a.csv", "from,to,owner,year\np,q,me,1\n", "p-q | not used: owner, year"},
      {"a.txt", "a 1 2\na 2 3\na 3 4\n", "a-1=2 a-2=3 a-3=4 | if it is a tag"},
      {"a.mtx", "%%MatrixMarket matrix coordinate unsigned-integer general\n3 3 2\n1 2 4\n1 3 0\n",
       "1-2=4 | zero, left out: 1 (line 4)"},
  });
  check_read({
      {"a.csv", "up,core\ncore,1\n1,2\n", "up-core core-1 1-2"},
      {"a.txt", "link p q\nlink q r\n", "p-q q-r"},
      {"a.txt", "e 5 6 0.5\ne 6 7 2\n", "5-6=0.5 6-7=2"},
      {"a.csv", ",0,1,2\n0,0,3,0\n1,0,0,4\n2,0,0,0\n", "0-1=3 1-2=4"},
  });
  check_refused({
      {"a.txt", "9\n1 2\n2 3\n", "may be the network's size"},
      {"a.txt", "0 1 5\n2 0 3\n1 2 0\n", "`format=adjacency`"},
      {"a.mtx", "%%MatrixMarket matrix coordinate pattern general\n% 3 3 1\n2 1\n", "size line"},
  });
  std::string sorted;
  for (int k = 0; k < 20; ++k) sorted += fmt::format("n{},n{}\n", k, k + 1);
  CHECK_THAT(parse("a.csv", sorted + "source,target\nz,n0\n").notes().back(),
             mentions("look like a header"));
}

TEST_CASE("a link that is out of service is none, in every format", "[read]") {
  const std::string left_out = "p-q | out of service by their";
  check_noted({
      {"a.csv", "source,target,Status\np,q,1\nq,r,0\n", left_out},
      {"a.csv", "source;target;is_active;km\np;q;WAHR;1\nq;r;FALSCH;1\n", left_out},
      {"a.csv", "disabled,from,to\nno,p,q\nyes,q,r\n", left_out},
      {"a.csv", "bus0,bus1,state\np,q,closed\nq,r,open\n", left_out},
      {"a.csv", "s,t,in service\np,q,\nq,r,False\n", left_out, {.columns = {"s", "t"}}},
      {"a.csv", "from,to,status\np,q,open\nq,r,planned\n",
       "p-q q-r | is 'planned', which was taken to mean in service"},
      {"a.txt", "p q {'active': np.True_}\nq r {'name': 'x', 'active': False}\n", left_out},
      {"a.json",
       R"({"links": [{"source": "p", "target": "q"}, {"source": "q", "target": "r", "in_service": false}]})",
       left_out},
      {"a.gml",
       R"(graph [ node [ id "p" ] node [ id "q" ] edge [ source "p" target "q" ] edge [ source "q" target "p" status 0 weight 1 ] ])",
       left_out},
      {"a.graphml",
       R"(<graphml><key id="s" for="edge" attr.name="enabled"><default>false</default></key><graph><node id="p"/>
        <node id="q"/><node id="r"/><edge source="p" target="q"><data key="s">true</data></edge><edge source="q" target="r"/></graph></graphml>)",
       left_out},
  });
  CHECK(parse("a.csv", "source,target,status\np,q,1\nq,r,0\n").node_count() == 3);
}

TEST_CASE("a third end is never dropped in silence", "[read]") {
  check_refused({{"a.csv", "bus0,bus1,bus2\np,q,\nq,r,s\n", "line 3: 'bus2'"},
                 {"a.csv", "hv_bus,mv_bus,lv_bus\n1,2,3\n", "'mv_bus'"}});
  check_read({{"a.csv", "bus0,bus1,bus2\np,q,\n", "p-q"}, {"a.csv", "V1,V2,V3\n1,2,3\n", "1-2=3"}});
  check_noted({{"a.csv",
                "bus0,bus1,bus2\np,q,s\n",
                "p-q | third ends in 'bus2'",
                {.columns = {"1", "2"}}}});
}

TEST_CASE("positions are linked by their distances", "[read]") {
  const std::string line = "id,x,y\np,0,0\nq,0.3,0.4\nr,1.5,2\n";
  check_read({
      {"a.csv", line, "p-q", {.radius = 0.5}},
      {"a.csv", line, "p-q q-r", {.nearest = 1}},
      {"a.csv", line, "p-q", {.radius = 1, .nearest = 2}},
      {"a.txt", "0.5 0 0\n0.5 0 1\n0.5 0 3\n", "1-2", {.radius = 1.5}},
      {"a.txt", "0 0\n1 0\n-1 0\n1.1 0\n-1.1 0\n", "1-2 1-3 2-4 3-5", {.nearest = 1}},
      {"a.csv", "name,u,v\np,0,0\nq,0,1\n", "p-q", {.columns = {"u", "v"}, .radius = 1}},
      // A degree of the equator is 111.195 km, also across the date line, and less at 60 degrees.
      {"a.csv", "Longitude,Latitude\n179.5,0\n-179.5,0\n", "1-2", {.radius = 111.2}},
      {"a.csv", "lon,lat\n179.5,0\n-179.5,0\n0,60\n1.9,60\n", "3-4", {.radius = 111.19}},
      {"a.csv", "x,y\n1,2\n2,3\n", "1-2 2-3"},
      {"a.txt", "1.1 1.2\n1.2 1.3\n1.1 1.3\n", "1.1-1.2 1.1-1.3 1.2-1.3"},
  });
  check_refused({
      {"a.csv", line, "coordinates"},
      {"a.csv", "sensor,x,y\n1,10,20\n2,30,40\n", "`radius=R`"},
      {"a.txt", "7 0.25 1\n8 3.5 2\n", "coordinates"},
      {"a.txt", "0.25 1.5\n3.5 2.75\n", "coordinates"},
      {"a.csv", "lat,lon\n0,0\n120,5\n", "line 3", {.radius = 1}},
      {"a.csv", "id,x,y\np,0,0\np,1,1\n", "twice", {.radius = 1}},
      {"a.gml", "graph [ ]", "table of positions", {.radius = 1}},
  });
}

TEST_CASE("pose graphs, DIMACS and TGF", "[read]") {
  const std::string planar = " 1 0 0 1 0 0 1 0 1\n";
  std::string spatial = " 0 0 0 0 0 0 1";
  for (int entry = 0; entry < 21; ++entry) spatial += " 1";
  check_read({
      {"a",
       "VERTEX_SE2 4 0 0 0\nVERTEX_XY 2 1 1\nFIX 4\nEDGE_PRIOR_SE2 4" + planar +
           "EDGE_SE2_XY 4 2 1 1 1 0 1\n",
       "4-2"},
      {"a.g2o", "EDGE_SE3:QUAT 1 0" + spatial + "\nEDGE_SE3:QUAT 1 2" + spatial, "0-1 1-2"},
      {"a.gr", "c roads\np sp 3 3\na 1 2 4\nc back\na 2 1 6\na 2 3 1\n", "1-2=5 2-3=1"},
      {"a.min", "p min 2 1\nn 1 4\na 1 2 0 4 2\n", "1-2"},
      {"a.gr", "p tw 3 2\n1 2\n2 3\n", "1-2 2-3"},
      {"a", "b First one\na Second\n#\na b likes\n", "b-a"},
      {"a.txt", "1 2\n2 3\n#\n1 2\n", "1-2 2-3"},
  });
  check_refused({
      {"a.g2o", "VERTEX_SE2 0 0 0 0\nEDGE_SE2 0 1" + planar, "'1' is not declared"},
      {"a.g2o", "EDGE_SE2 0 1 1 0 0 1\n", "line 1"},
      {"a.g2o", "EDGE_OF_MY_OWN 0 1 2" + planar, "'EDGE_OF_MY_OWN'"},
      {"a.col", "p edge 4 3\ne 1 2\n", "3 links promised, 1 found"},
      {"a.cnf", "p cnf 2 1\n1 -2 0\n", "not a graph"},
      {"a.tgf", "1\n#\n1 2\n", "'2' is not declared"},
  });
}

TEST_CASE("the formats of grids and traffic are named", "[read]") {
  check_refused({
      {"a.txt", "0, 100.00, 33, 0, 1, 60.00\n\n\n1,'A', 138.0\n0 / END OF BUS DATA\n", "PSS/E"},
      {"a.txt", "Clear\nNew Line.L1 bus1=a bus2=b\n", "OpenDSS"},
      {"a.json", R"({"_module": "x", "_class": "pandapowerNet"})", "create_nxgraph"},
      {"a.json", R"({"bus": {}, "branch": {}})", "PowerModels"},
      {"a.txt", "?SNDlib native format; type: network\n", "SNDlib"},
      {"a.txt", "<NUMBER OF ZONES> 2\n", "TNTP"},
  });
}

TEST_CASE("a MATPOWER statement is harmless or refused", "[read]") {
  const std::string tables =
      "function s = c\ns.bus = [1 3; 2 1; 3 4];\ns.branch = [1 2 0 0 0 0 0 0 0 0 1; 2 3 0 0 0 0 0 "
      "0 0 0 1];\n";
  for (const char* harmless :
       {"define_constants; s.branch(:, RATE_A) = s.branch(:, RATE_A)' * 2;",
        "s.bus_name = {'50% # a;'; 'it''s ]'};",
        "[F_BUS, T_BUS, BR_R] = idx_brch;\nv = s.bus(1, 10); s.branch(:, BR_R) = v;",
        "s = scale_load(2, s);", "disp('s.branch(1, 11) = 0'); % s.branch = []",
        "if s.bus(1) == 1, x = 1; end", "s.gen(2, :) = [];"}) {
    check_noted({{"a.m", tables + harmless, "1-2 | isolated buses (type 4), left out: 1"}});
  }
  for (const char* change :
       {"s = apply_changes(1, s, t);", "[s.bus, s.branch] = deal(a, b);", "[s, n] = outage(s);",
        "K = 11; s.branch(1, K) = 0;", "BR_R = 11; s.branch(1, BR_R) = 0;",
        "disp(\"#1\"); s.branch(1, 11) = 0;", "x = 'a...'; s.branch(1) = 3;",
        "s.('branch')(1, 11) = 0;", "eval('s.bus = 1');", "open_switches",
        "if (x) s.branch(1, 11) *= 0; end", "s.branch(:, 5) = [];", "s.branch = [s.branch; 1 3];",
        "s(1).branch(1, 11) = 0;"}) {
    check_refused({{"a.m", tables + change, "line 4"}});
  }
  check_noted({{"a.m", tables + "s.line3p = [1 1 2];",
                "1-2 | three-phase parts of the network are left out: mpc.line3p"},
               {"a.m", tables + "s.ne_branch = [1 3];", "1-2 | not used: mpc.ne_branch"}});
  CHECK(parse("a.m", tables).node_count() == 2);
}

TEST_CASE("keys, encodings and ids mean what their formats say", "[read]") {
  check_read({
      {"a.gml",
       "graph [ node [ ID 8 id 1 ] node [ id 2 Id 9 ] edge [ Source 5 source 1 target 2 Weight 7 "
       "weight 3 ] ]",
       "1-2=3"},
      {"a.gml", "Graph [ Node [ ID 1 ] Node [ ID 2 ] Edge [ Source 1 Target 2 ] ]", "1-2"},
      {"a.gml",
       R"(graph [ node [ id "K&ouml;ln" ] node [ id "A&amp;B&" ] edge [ source "K&#246;ln" target "A&#x26;B&" ] ])",
       "Köln-A&B&"},
      {"a.graphml",
       R"(<graphml><key id="a" attr.name="WEIGHT"/><key id="b" for="edge" attr.name="weight"/><graph><node id="p"/>
        <node id="q"/><edge source="p" target="q"><data key="a">9</data><data key="b">2</data></edge></graph></graphml>)",
       "p-q=2"},
      {"a.graphml",
       "<?xml version='1.0' encoding='KOI8-R'?><graphml><graph><node id='\xf1'/><node id='q'/>"
       "<edge source='\xf1' target='q'/></graph></graphml>",
       "Я-q"},
      {"a.hif",
       R"({"incidences": [{"edge": 1, "node": 1}, {"edge": 1, "node": "1"}, {"edge": "1", "node": "2"}, {"edge": "1", "node": 1}]})",
       R"(1+"1" 1+2)"},
      {"a.json",
       R"({"graph": {"incidences": 2}, "edges": [{"source": [[0, 1], 2], "target": [0, [1, 2]]}]})",
       "((0, 1), 2)-(0, (1, 2))"},
  });
  check_noted(
      {{"a.json",
        R"({"links": [{"source": 2, "target": 0}], "nodes": [{"id": "p"}, {"id": "q"}, {"id": "r"}]})",
        "p-r | by position"},
       {"a.json", R"({"links": [{"source": 1, "target": 0}], "hyperlinks": [[0, 1]]})",
        "0-1 | elements of 'hyperlinks'"}});
}

}  // namespace edgetune::tests
