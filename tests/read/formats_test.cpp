#include "read/cases.hpp"

namespace edgetune::tests {
namespace {

using namespace std::string_literals;

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int time = 0; time < times; ++time) all += text;
  return all;
}

}  // namespace

TEST_CASE("marks, tags and headings that are no nodes", "[read]") {
  const std::string stops =
      "stop_id,stop_lat,stopLongitude,height\nA,60,10,0\nB,60,10.01,900\nC,60.01,10,0\n";
  check_read({
      {"a.txt", "1 -- 2\n2 -- 3\n", "1-2 2-3"},
      {"a.txt", "pump -> valve 2\nvalve -> tank 1D+00\n", "pump-valve=2 valve-tank=1"},
      {"a.g2o",
       "VERTEX_SE2 0 0 0 0\nVERTEX_TAG 17 0 0\nVERTEX_XY 1 0 0\nVERTEX_XY 2 0 0\nEDGE_SE2_LOTSOFXY "
       "0 1 2 || 2 1 1\n",
       "0-1 0-2"},
      {"a.g2o", "EDGE_PROJECT_DEPTH 4 5 0 1 1 1\n", "4-5"},
      {"a.json",
       R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]})",
       "a-b"},
      {"a.json",
       R"({"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]})",
       "0-1"},
      {"a.txt", "1 -- 2\n2 -- 3\n3 -- 4;\n", "1-2 2-3 3-4"},
      {"a.csv", "from,->,to\na,->,b\n", "a-b"},
      {"a.csv",
       "name,long_id,lat,lon,lat_error\nA,7,60,10,1\nB,90,60,10.01,2\n",
       "A-B",
       {.radius = 1}},
      {"a.csv", "name,x,y,long_range,lat_ms\nA,0,0,5,9\nB,1,0,80,30\n", "A-B", {.radius = 1.5}},
      {"a.csv", stops, "A-B", {.radius = 0.8}},
      {"a.csv", stops, "A-B", {.columns = {"stopLongitude", "stop_lat", "height"}, .radius = 0.8}},
  });
  check_refused({{"a.txt", "1 2 5\n2 -- 3\n", "only some rows"}});
  for (const char* text :
       {"p htd 4 2\n1 1 2 3\n2 3 4\n", "c a hitting set\np hs 4 2\n1 2 3\n3 4\n"})
    CHECK(NetworkData::of(parse("a.hgr", text)).groups.members == std::vector{0, 1, 2, 2, 3});
}

TEST_CASE("tables of links, as people save them", "[read]") {
  check_read({
      {"a.txt", "# comment\n10 9\n9 2 # why\n", "2-9 9-10"},
      {"a.txt", "b a\ra c\r", "b-a a-c"},
      {"a.txt", "1 2 3\n2 1 5\n2 3 1\n2 3 1\n", "1-2=4 2-3=2"},
      {"a.txt", "1.0 2.0\n2 3.000000e+00\n", "1-2 2-3"},
      {"a.txt", "007 7\n7 1e3\n", "007-7 7-1e3"},
      {"a.txt", "1 2\t0,5\n2  3\t1,5\n", "1-2=0.5 2-3=1.5"},
      {"a.txt", "a b 0,5\nb c 2\n", "a-b=0.5 b-c=2"},
      {"a.txt", "a b {'kind': 'x, y', 'weight': np.float64(2.5)}\nb c {'weight': 1}\n",
       "a-b=2.5 b-c=1"},
      {"a.txt", "1 2 0.5\n2 3 0.5\n3 1 2\n", "1-2=0.5 1-3=2 2-3=0.5"},
      {"a.txt", "Old Town\tDock 1\nDock 1\tMill\n", "Old Town-Dock 1 Dock 1-Mill"},
      {"a.csv", "\xef\xbb\xbfTarget,SOURCE\r\nb,a\r\n,\r\nc,b\r\n", "a-b b-c"},
      {"a.csv", "Plant links;;\n;;\nFrom;To;Weight\nMal\xe9;b;1,250\n", "Malé-b=1.25"},
      {"a.csv", "sep=;\na;b\nb;c\n", "a-b b-c"},
      {"a.csv", ",0,1\n0,a,b\n1,b,c\n", "a-b b-c"},
      {"a.csv", ",,\n,source,target\n,a,b\n", "a-b"},
      {"a.csv", "source,,target\na,,b\n", "a-b"},
      {"a.csv", ",1,,2,x\n,2,,3,y\n", "1-2 2-3", {.columns = {"2", "4"}}},
      {"a.txt", "a \xc3\xa9\ne\xcc\x81 b\n", "a-é é-b"},
      {"a.txt", "(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "(0, 0)-(1, 0) (0, 0)-(0, 1)"},
      {"a.txt", "g|1 g|2\ng|2 g|3\n", "g|1-g|2 g|2-g|3"},
      {"a.csv", "1,2\nfrom,to\n2,3\n", "1-2 2-3 from-to"},
      {"a.gml",
       "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 1 ] edge [ source 2 "
       "target 1 weight 3 ] ]",
       "1-2=4"},
      {"a.csv", "0,1\na,b\n", "a-b"},
      {"a.csv", "0,1,2\n0,1,0.5\n", "0-1=0.5"},
      {"a.csv", "source,a\na,target\nsource,target\n", "source-a source-target a-target"},
      {"a.csv", "# id,source,target\n0,1,2\n1,2,3\n", "1-2 2-3"},
      {"a.csv", "p,q,weight\n1,2,4\n", "1-2=4", {.columns = {"p", "q"}}},
      {"a.csv", "left,right\n1,2\n2,3\n", "1-2 2-3"},
      {"a.csv", "node1,node2\na,b\nb,c\n", "a-b b-c"},
      {"a.csv", "source,target\n\"x, \"\"y\"\"\" , b \nsource,target\nb,c", "x, \"y\"-b b-c"},
      {"a.csv", "id,p,q,km\n1,a,b,7\n", "a-b=7", {.columns = {"P", "q", "km"}}},
      {"a.txt", "5 1 2 9\n6 2 3 9\n", "1-2 2-3", {.columns = {"2", "3"}}},
      {"a.txt",
       "\xff\xfe"
       "a\0\t\0\xe9\0\r\0\n\0"s,
       "a-é"},
      {"a.txt", "\0a\0 \0b\0\n"s, "a-b"},
      {"a.txt", "a b c\nc d\n", "a+b+c c+d", {.format = "groups"}},
  });
}

TEST_CASE("tables that are malformed or ambiguous", "[read]") {
  check_refused({
      {"a.txt", " \n", "empty"},
      {"a.txt", "# nothing\n", "empty"},
      {"a.txt", "1 2\n2 3\n3\n3 4\n", "line 3"},
      {"a.txt", "1 2\n3 1 2\n", "`format=groups`"},
      {"a.txt", "a b c\nc d e\n", "not a weight"},
      {"a.txt", "4 3\n1 2\n2 3\n3 4\n", "the network's size"},
      {"a.txt", "1 1 0\n0 1 1\n1 0 1\n", "`format=adjacency`"},
      {"a.csv", "source,target\n", "no links"},
      {"a.csv", "#ai,bob\nann,bob\n", "comment or a row"},
      {"a.tsv", "% bip unweighted\n1 1\n1 2\n", "bipartite"},
      {"a.sif", "1 pp 2\n", "SIF"},
      {"a.csv", ",1,1,1,1,1\n,,1,1,1,1\n,,,1,1,1\n,,,,1,1\n,,,,,1\n,,,,,\n", "line 2"},
      {"a.csv", "source,target\na,\n", "line 2"},
      {"a.csv", "source,target\na,b\n#7,b\n", "comment or a row"},
      {"a.csv", "source,target,weight\na,b,0,5\n", "4 cells"},
      {"a.csv", "source,target\n\"a,b\n", "never closed"},
      {"a.csv", "line,start,stop\n1,5,6\n2,6,7\n", "`columns="},
      {"a.csv", "p,q\n1,2\n", "no column 'r'", {.columns = {"p", "r"}}},
      {"a.txt", "1 2\n2\0 3\n"s, "line 2"},
      {"a.gz", "\x1f\x8b\x08\0\0"s, "gzip"},
  });
}

TEST_CASE("what may be a slip is read as it stands, with a note", "[read]") {
  CHECK_THAT(parse("a.txt", "Bern Chur\nChur BERN.\n").notes().at(0),
             mentions("looks like 'Bern'"));
  CHECK_THAT(parse("a.csv", "von,nach\na,b\nb,c\n").notes().at(0), mentions("if it is a header"));
  CHECK_THAT(parse("a.csv", "0,1\n1,2\n2,3\n").notes().at(0), mentions("pandas"));
  CHECK_THAT(parse("a.gml", "graph [ node [ id 0 label \"2\" ] ]").notes().at(0),
             mentions("GML ids"));
}

TEST_CASE("a flaw in a small labelled matrix does not make it a list of links", "[read]") {
  check_read({{"a.csv", ",a,b,c\na,n/a,1,0\nb,1,0,2\nc,0,2,0\n", "a-b=1 b-c=2"}});
  check_refused({
      {"a.csv", ",a,b,c\na,0,n/a,0\nb,1,0,2\nc,0,2,0\n", "line 2"},
      {"a.csv", ",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\nTotal,1,3,2\n", "line 5"},
  });
}

TEST_CASE("matrices", "[read]") {
  check_read({
      {"a.csv", "0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1=1 1-2=1"},
      {"a.csv", ",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "V1-V2=1 V2-V3=1"},
      {"a.csv", ",1,0,0,0\n1,,1,0,0\n0,1,,0,0\n0,0,0,,1\n0,0,0,1,\n", "1-2=1 2-3=1 4-5=1"},
      {"a.csv", "0,2,0\n2,0,1\n0,1,0\n", "1-2=2 2-3=1"},
      {"a.csv", ",x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0\n", "x-y=1 y-z=1"},
      {"a.csv", ",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1=1 1-2=1"},
      {"a.txt", "0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", "1-2=1 2-3=1 3-4=1"},
      {"a.txt", "3 3 2\n0 1 2\n2 1 4\n", "0-1=2 1-2=4"},
      {"a",
       "%%MatrixMarket MATRIX Coordinate Real General\n%\n3 3 4\n1 2 1\n2 1 3\n3 1 0\n2 3 .5D1\n",
       "1-2=2 2-3=5"},
      {"a.mtx", "%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 3 4\n", "1-2=5"},
      {"a.mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n2\n0\n",
       "1-2=1 2-3=2"},
      {"a.mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n1\n2\n", "1-3=1 2-3=2"},
  });
  const std::string banner = "%%MatrixMarket matrix coordinate pattern symmetric\n";
  check_refused({
      {"a.mtx", banner + "3 3 2\n2 1\n", "2 entries promised, 1 found"},
      {"a.mtx", banner + "3 3 1\n2 1\n3 1\n", "line 4"},
      {"a.mtx", banner + "3 3 1\n4 1\n", "from 1 to 3"},
      {"a.mtx", banner + "3 4 1\n2 1\n", "square"},
      {"a.mtx", banner + "1e30 1e30 1\n2 1\n", "size limit"},
  });
}

TEST_CASE("METIS and hMETIS", "[read]") {
  check_read({
      {"a.graph", "% c\n4 1\n\n3\n2\n", "2-3"},
      {"a.graph", "2 1 111 2\n9 1 1 2 7\n9 1 1 1 7\n", "1-2=7"},
      {"a", "3 2\n2\n1 3\n2\n", "1-2 2-3"},
      {"a.hgr", "2 3 11\n5 1 2 3\n2 2 3\n1\n1\n1\n", "1=5+2=5+3=5 2=2+3=2"},
  });
  check_refused({
      {"a.graph", "3 1\n2\n3\n\n", "both of its ends"},
      {"a.graph", "3 3\n2\n1 3\n2\n", "3 edges promised"},
      {"a.hgr", "2 3\n1 2\n", "2 hyperedges promised"},
  });
}

TEST_CASE("GraphML and GML", "[read]") {
  const auto graphml = [](const std::string& body) {
    return R"(<graphml><key id="k" for="edge" attr.name="weight"><default>7</default></key>)"
           "\n<graph edgedefault=\"undirected\">\n" +
           body + "</graph></graphml>";
  };
  const std::string nodes = R"(<node id="z"/><node id="a&amp;"/><node id="m"/>)";
  check_read({
      {"a.xml",
       graphml(
           R"(<edge source="m" target="z"/><edge source="z" target="m"><data key="k"> 1 </data></edge>)" +
           nodes),
       "z-m=8"},
      {"a.graphml",
       graphml(
           nodes +
           R"(<hyperedge><endpoint node="z"/><endpoint node="m"/><endpoint node="a&amp;"/></hyperedge>)"),
       "z+a&+m"},
      {"a.graphml",
       graphml(R"(<node id="g"><graph><node id="h"/></graph></node><edge source="g" target="h"/>)"),
       "g-h=7"},
      {"a",
       "Creator \"x [\"\ngraph\n[ node [ id 5 graphics [ id 9 ] ] node [ id 2 ]\n"
       "edge [ source 5 target 2 weight 1 ] edge [ source 2 target 5 value 3 ] directed 1 ]",
       "5-2=2"},
  });
  check_refused({
      {"a.graphml", graphml(nodes + "\n<edge source=\"z\" target=\"q\"/>"),
       "line 4: node 'q' is not declared"},
      {"a.graphml", graphml(nodes + nodes), "declared twice"},
      {"a.graphml", "<graphml>\n<graph>\n<node", "line 3"},
      {"a.graphml",
       graphml(repeated("<edge source='a' target='a'><graph>", 300) +
               repeated("</graph></edge>", 300)),
       "nesting"},
      {"a.gml", "graph [\nnode [ id 1 ]", "never closed"},
      {"a.gml", "graph [" + repeated(" a [", 300), "nesting"},
  });
}

TEST_CASE("node-link JSON and HIF", "[read]") {
  check_read({
      {"a",
       R"({"edges": [{"source": 1, "target": "b", "weight": 2}], "nodes": [{"id": "b", "x": NaN}, {"id": 1}]})",
       "b-1=2"},
      {"a.json",
       R"({"nodes": [{"id": [0, 1]}, {"id": [1, 1]}], "links": [{"source": [0, 1], "target": [1, 1]}]})",
       "(0, 1)-(1, 1)"},
      {"a.json",
       R"({"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0}]})",
       "0-1"},
      {"a.json",
       R"({"type": "NetworkGraph", "nodes": [{"id": "x"}, {"id": "y"}], "links": [{"source": "x", "target": "y", "cost": 9}]})",
       "x-y"},
      {"a.json",
       R"({"incidences": [{"edge": 1, "node": "p", "weight": 3}, {"edge": 1, "node": "q"}],
                     "edges": [{"edge": 1, "attrs": {"weight": 2}}], "nodes": [{"node": "q"}]})",
       "q=2+p=3"},
  });
  check_refused({
      {"a.json", "{\"links\": [\n{\"source\": 1}]}", "line 2"},
      {"a.json", "{\"links\": [\n\n{,", "line 3"},
      {"a.json", "{\"a\": " + repeated("[", 300), "nesting"},
      {"a.json", "[1]", "not an object"},
  });
}

TEST_CASE("MATPOWER cases", "[read]") {
  const std::string buses =
      "function mpc = c\n%{\nmpc.bus = [9 1];\n%}\nmpc.bus = [7 3; 5 1 % x\n 6 1; 8 4];\n";
  const std::string branches =
      "mpc.branch = [7, 5, 0 0 0 0 0 0 0 0 1; 5 6 0 0 0 ...\n 0 0 0 0 0 1\n"
      "6 7 0 0 0 0 0 0 0 0 0; 6 8 0 0 0 0 0 0 0 0 1];\n";
  check_read(
      {{"a.m", buses + branches + "mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;",
        "7-5 5-6"}});
  check_refused({
      {"a.m", buses + branches + "mpc.branch(3, BR_STATUS) = 1;", "line 10"},
      {"a.m", buses + branches + "mpc.branch(1, :) = [];", "does not run MATLAB"},
      {"a.m", buses + "mpc.branch = [7 5 1];", "3 columns"},
      {"a.m", buses, "no 'mpc.branch"},
  });
}

TEST_CASE("formats that we do not read are refused by name", "[read]") {
  check_refused({
      {"a.txt", "/* c */ digraph G {\n a -> b\n}", "DOT"},
      {"a.net", "*Vertices 2\n", "Pajek"},
      {"a.net", "Two wells\n\n*vertices 2\n*Arcs\n1 2\n", "Pajek"},
      {"a.lgl", "# hub\n1 2\n", "LGL"},
      {"a.txt", "# 1\n2 5\n3 5\n# 2\n4 7\n", "LGL"},
      {"a.txt", "# p\nhub 0.5\n# q\nhub 2\n", "LGL"},
      {"a.txt", "# 0\n2 0.5\n3 2\n# 1\n3 3\n", "LGL"},
      {"a.txt", "# 0\n1 5\n2 6\n3 7\n", "LGL"},
      {"a.txt", "# p\nq\n# q\nr\n", "LGL"},
      {"a.txt", "0 2\n1 {}\n2 {'weight': 1, 'km': 2}\n1 0\n2 0\n", "multi-line adjacency"},
      {"a.txt", "#a.py\n# GMT Mon May 4 09:30:00 2026\n# \np,1\nq\nq,0\n", "multi-line adjacency"},
      {"a.txt", "#a.py\n# GMT Mon May 4 09:30:00 2026\n# \n0 1 2\n1 2 3\n", "is an adjacency list"},
      {"a.inp", "; a town\n[TITLE]\n" + repeated("words\n", 999) + "[Junctions]\n", "EPANET"},
      {"a.txt", "dl, n = 3\nformat = edgelist1\n", "UCINET"},
      {"a.dat", "DL\nN=2\nDATA:\n0 1\n1 0\n", "UCINET"},
      {"a.txt", "{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n", "JSON Lines"},
      {"a.xlsx", "PK\x03\x04", "Excel"},
      {"a.bin", "MATLAB 5.0 MAT-file", ".mat"},
  });
  check_read({
      {"a.txt", "# core\n1 2\n# access\n2 3\n", "1-2 2-3"},
      {"a.txt", "# 1\n2 5\n# 2\n5 7\n", "2-5 5-7", {.format = "edgelist"}},
      {"a.txt", "# 2019\n1 2\n2 3\n# 2020\n3 4\n# 4\n", "1-2 2-3 3-4"},
      {"a.txt", "# star\n1 0\n2 0\n3 0\n", "0-1 0-2 0-3"},
      {"a.txt", "# buses\n1.1 1.2\n# ties\n1.2 2.1\n", "1.1-1.2 1.2-2.1"},
      {"a.txt", "dl up\nup down\n", "dl-up up-down"},
      {"a.txt", "2 1\n1 0\n3 0\n4 0\n", "0-1 0-3 0-4 1-2"},
  });
}

TEST_CASE("a refusal has the right cause", "[read]") {
  const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
  check_refused({
      {"a.mtx", banner + "% 3 3 2\n1 1 4\n2 3 1\n", "line 2: the size line is commented out"},
      {"a.mtx", banner + "% 3 3 2\n3 3 2\n1 2 4\n2 9 1\n", "line 5"},
      {"a.txt", "p q r\nr s q\n", "`format=groups`"},
      {"a.txt", "1 2 3 4\n4 5 2 1\n", "`format=groups`"},
  });
  for (const char* text : {"p q fibre\nq r copper\n", "1 2 0.5 7\n2 3 0.5 9\n", "size: 3\np q r\n",
                           "p q\nq r 3\n", "1 2 100 5000\n2 3 100 5001\n", "1 2 3\n2 1\n3 1 2\n",
                           "1 2\n2 3 1\n3 1\n", "a pp b\nb pp c d\nc pd d\n"}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(parse("a.txt", text), mentions("line") && !mentions("groups"));
  }
}

TEST_CASE("tables from testbeds", "[read]") {
  std::string wide = "dst";
  for (int column = 0; column < 1500; ++column) wide += fmt::format(",rssi{}", column);
  check_read({
      {"a.k7", "{\"site\": \"farm\", \"channels\": [11, 12]}\nsrc,dst,pdr,n\n0,1,0.5,9\n1,2,1,9\n",
       "0-1 1-2"},
      {"a.csv", wide + ",src\np" + repeated(",-70", 1500) + ",q\n", "q-p"},
  });
}

TEST_CASE("the nodes of a mesh's JSON", "[read]") {
  const auto mesh = [](std::string_view key, std::string_view ids, std::string_view ends) {
    return fmt::format(R"({{"nodes": [{{"{0}": "{1}"}}, {{"{0}": "{2}"}}],)"
                       "\n"
                       R"("links": [{{"source": {3}}}]}})",
                       key, ids[0], ids[1], ends);
  };
  check_read({
      {"a.json", mesh("node_id", "pq", R"("q", "target": "p")"), "p-q"},
      {"a.json", mesh("key", "10", R"("0", "target": "1")"), "1-0"},
      {"a.json", mesh("key", "pq", R"(0, "target": 1)"), "0-1"},
  });
  check_noted({
      {"a.json", mesh("id", "pq", R"("q", "target": "gate")"), "q-gate | were added: 1 (line 2)"},
      {"a.json", mesh("node_id", "pq", R"("p", "target": "gate")"), "p-gate | were added"},
  });
  check_refused({
      {"a.json", mesh("mac", "pq", R"("p", "target": "q")"), "line 1: the nodes have no 'id'"},
      {"a.json", mesh("name", "pq", R"(1, "target": 2)"), "places from 0"},
      {"a.json", mesh("id", "pq", R"("x", "target": "y")"), "'x' is not declared"},
      {"a.json", mesh("id", "12", R"(0, "target": 1)"), "'0' is not declared"},
  });
}

}  // namespace edgetune::tests
