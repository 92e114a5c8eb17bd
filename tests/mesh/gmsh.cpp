#include "mesh/gmsh.hpp"

#include "mesh/random_mesh.hpp"
#include "mesh/whole_mesh.hpp"

namespace tutti::mesh::checks {
namespace {

WholeMesh parse(const std::string& bytes) { return make_whole_mesh(read_gmsh(bytes)); }

std::string parse_error(const std::string& bytes) {
  return refusal([&] { parse(bytes); });
}

/// The corners and group numbers of each cell, and of each facet that is in a group.
using Contents = std::multiset<std::pair<std::set<Point>, std::set<int>>>;

Contents contents_of(const FileMesh& mesh, int dimension) {
  const std::map<GlobalIndex, Point> points(mesh.nodes.begin(), mesh.nodes.end());
  Contents contents;
  for (const FileMesh::Element& element : mesh.elements) {
    std::set<Point> corners;
    for (int k = 0; k <= element.dimension; ++k) corners.insert(points.at(element.nodes[k]));
    if (element.dimension == dimension || !element.groups.empty()) {
      contents.emplace(corners, element.groups);
    }
  }
  return contents;
}

Contents contents_of(const LocalMesh& mesh) {
  Contents contents;
  for (const Simplices* simplices : {&mesh.cells, &mesh.facets}) {
    for (Index k = 0; k < simplices->size(); ++k) {
      std::set<Point> corners;
      for (const Index node : (*simplices)[k]) corners.insert(mesh.points[node]);
      std::set<int> numbers;
      for (const int group : mesh.tag_groups[simplices->tags[k]]) {
        EXPECT_EQ(mesh.groups[group].dimension, simplices->corners - 1);
        numbers.insert(mesh.groups[group].number);
      }
      if (simplices == &mesh.cells || !numbers.empty()) contents.emplace(corners, numbers);
    }
  }
  return contents;
}

/// Nodes start on line 6, and elements on line 9 plus the number of nodes.
std::string text_v2(const std::vector<std::string>& nodes,
                    const std::vector<std::string>& elements) {
  const auto numbered = [](const std::vector<std::string>& records) {
    std::string text = fmt::format("{}\n", records.size());
    for (int k = 0; k < count(records); ++k) text += fmt::format("{} {}\n", k + 1, records[k]);
    return text;
  };
  return fmt::format(
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}$EndNodes\n$Elements\n{}$EndElements\n",
      numbered(nodes), numbered(elements));
}

std::string on_square(const std::vector<std::string>& elements) {
  return text_v2({"0 0 0", "1 0 0", "1 1 0", "0 1 0", "2 2 0"}, elements);
}

std::string replaced(std::string text, const std::string& old_part, const std::string& new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

TEST(Gmsh, ReadsBackRandomMeshesInEveryEncoding) {
  for (unsigned seed = 0; seed < 18; ++seed) {
    const int dimension = 1 + static_cast<int>(seed % 3);
    const int cells = 1 + static_cast<int>(seed / 6);
    const FileMesh written = random_mesh(dimension, cells, seed + 100 * world().rank());
    for (const Format& format : all_formats()) {
      const LocalMesh mesh = parse(GmshWriter(written, format).bytes()).mesh;
      ASSERT_TRUE(contents_of(mesh) == contents_of(written, dimension)) << "seed " << seed;
      std::vector<Point> in_file_order;
      for (const auto& node : written.nodes) in_file_order.push_back(node.second);
      std::erase(in_file_order, Point{9, 9, 9});
      for (Index node = 0; node < mesh.owned_nodes; ++node) {
        ASSERT_EQ(mesh.points[node], in_file_order.at(mesh.node_ids[node]));
      }
      std::map<std::pair<int, int>, std::string> names;
      for (const Group& group : mesh.groups) {
        if (!group.name.empty()) names[{group.dimension, group.number}] = group.name;
      }
      EXPECT_EQ(names, written.names);
    }
  }
}

TEST(Gmsh, RefusesEveryTruncation) {
  const FileMesh written = random_mesh(2, 1, world().rank());
  for (const Format& format : all_formats()) {
    const std::string bytes = GmshWriter(written, format).bytes();
    for (std::size_t size = bytes.find("$Nodes"); size < bytes.size() - 2; ++size) {
      const std::string error = parse_error(bytes.substr(0, size));
      ASSERT_TRUE(mentions(error, "truncated")) << " with " << size << " bytes";
    }
  }
}

TEST(Gmsh, TurnsAnyCorruptionIntoAnInputErrorOrAConformingMesh) {
  std::mt19937 random(world().rank());
  int refused = 0;
  for (const Format& format : all_formats()) {
    const std::string clean = GmshWriter(random_mesh(2 + random() % 2, 1, 4), format).bytes();
    for (int trial = 0; trial < 300; ++trial) {
      std::string bytes = clean;
      const auto replacement = static_cast<char>(format.is_binary ? random() : '-' + random() % 13);
      bytes.replace(random() % bytes.size(), random() % 3, random() % 3, replacement);
      refused += refusal([&] { expect_conforming(parse(bytes).mesh); }) != "(accepted)";
    }
  }
  EXPECT_GT(refused, 1000);
}

TEST(Gmsh, NamesTheCauseAndPlaceOfAnError) {
  const std::string good = on_square({"2 0 1 2 3"});
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {"Point(1) = {0, 0, 0};", "not a Gmsh mesh"},
      {replaced(good, "2.2", "4"), "line 2: version 4 "},
      {replaced(good, "$Nodes\n5", "$Nodes\n99999999999"), "line 5: $Nodes announces 99999999999"},
      {replaced(good, "$Nodes\n5", "$Nodes\n-5"), "line 5: the number of nodes is negative"},
      {replaced(good, "$Nodes\n5", "$Nodes\n4"), "line 10: expected the end of the section"},
      {replaced(good, "$Nodes\n5", "$Nodes\n6"), "line 11: expected a whole number in $Nodes"},
      {replaced(good, "5 2 2 0", "4 2 2 0"), "line 10: node 4 is defined twice"},
      {replaced(good, "5 2 2 0", "5 2 nan 0"), "line 10: a coordinate is nan"},
      {replaced(good, "5 2 2 0", "5 2,5 2 0"), "line 10: expected a number in $Nodes"},
      {on_square({"2 0 1 2 6"}), "line 14: element 1 uses node 6"},
      {on_square({"2 0 1 2 3 4"}), "line 14: the record in $Elements does not end"},
      {on_square({"2 0 1 2 3", "2 0 1 3 5"}), "line 15: element 2 is a cell of zero size"},
      {on_square({"2 0 1 2 2"}), "zero size"},
      {on_square({"4 0 1 2 3 4"}), "zero size"},
      {on_square({"34 0 1 2 3 4"}), "line 14: element type 34 is not supported"},
      {on_square({"5 0 1 2 3 4 1 2 3 4"}), "line 14: element 1 is so distorted"},
      {on_square({"15 0 1"}), "no lines, triangles or tetrahedra"},
      {on_square({"1 0 1 2", "1 0 2 3"}), "only lines"},
      {on_square({"2 0 1 2 3", "2 0 1 2 4", "2 0 1 2 5"}), "cells overlap"},
      {replaced(on_square({"2 0 1 2 3", "2 0 1 3 4"}), "4 0 1 0", "4 0 1 0.01"), "curved surface"},
      {replaced(GmshWriter(random_mesh(2, 1, 0), {}).bytes(), "$Nodes\n2 5", "$Nodes\n2 6"),
       "announces 6 nodes, but its blocks hold 5"}};
  for (const auto& [bytes, words] : cases) EXPECT_TRUE(mentions(parse_error(bytes), words));
}

TEST(Gmsh, AcceptsAnyScaleAndDistantOrigins) {
  for (const auto& nodes : std::vector<std::vector<std::string>>{
           {"0 0 0", "1e-9 0 0", "0 1e-9 0", "0 0 1e-9"},
           {"0 0 0", "+1e5 0 0", "0 1E5 0", "0 0 0.01"},
           {"5e5 6e6 0", "500000.01 6e6 0", "5e5 6000000.01 0", "5e5 6e6 0.01"}}) {
    EXPECT_EQ(parse_error("\xEF\xBB\xBF" + text_v2(nodes, {"4 0 1 2 3 4"})), "(accepted)");
  }
}

TEST(Gmsh, TellsWhatItLeavesOut) {
  const std::vector<std::string> notices =
      parse(on_square({"9 1 1 1 2 3 5 5 5", "2 1 2 3 2 1", "1 1 3 1 4"})).notices;
  ASSERT_EQ(notices.size(), 5);
  EXPECT_TRUE(mentions(notices[0], "read by their corners"));
  EXPECT_TRUE(mentions(notices[1], "2 node(s)"));
  EXPECT_TRUE(mentions(notices[2], "1 repeated cell(s)"));
  EXPECT_TRUE(mentions(notices[3], "1 element(s)"));
  EXPECT_TRUE(mentions(notices[4], "1 physical group(s) are empty"));
}

TEST(Gmsh, TakesGroupsFromPartitionedEntitiesButNotFromTheirSeams) {
  const LocalMesh mesh = parse(R"($MeshFormat
4.1 0 8
$EndMeshFormat
$PartitionedEntities
2
0
0 1 2 0
5 2 1 2 1 2 0 0 0 1 1 0 1 7 0
2 2 1 1 1 0 0 0 1 1 1.797693134862316e+308 1 7 0
3 2 1 1 2 0 0 0 1 1 0 1 -7 0
$EndPartitionedEntities
$Nodes
1 4 1 4
2 2 0 4
1 2 3 4
0 0 0
1 0 0
1 1 0
0 1 0
$EndNodes
$Elements
3 3 1 3
1 5 1 1
1 1 3
2 2 2 1
2 1 2 3
2 3 2 1
3 1 3 4
$EndElements)")
                             .mesh;
  ASSERT_EQ(mesh.groups.size(), 1);
  EXPECT_EQ(mesh.groups[0].number, 7);
  EXPECT_EQ(mesh.groups[0].size, 2);
}

TEST(Gmsh, RefusesOnePieceOfASplitMesh) {
  EXPECT_TRUE(mentions(parse_error(on_square({"2 4 1 1 1 2 1 2 3"})), "only partition 2"));
  const std::string first = on_square({"2 5 1 1 2 1 -2 1 2 3"});
  EXPECT_TRUE(mentions(parse_error(replaced(first, "5 2 2 0", "9 2 2 0")), "only partition 1"));
  for (const char* second : {"2 4 1 1 1 1 1 3 4", "2 4 1 1 1 2 1 3 4"}) {
    EXPECT_EQ(parse_error(on_square({"2 4 1 1 1 1 1 2 3", second})), "(accepted)");
  }
}

TEST(Gmsh, KeepsAFaultInAViewOrInPairsForWhoeverUsesThem) {
  const std::string mesh = on_square({"2 0 1 2 3"});
  const std::string view = "$NodeData\n1\n\"t\"\n0\n3\n0\n1\n2\n1 7\n2 8\n$EndNodeData\n";
  for (const auto& [bytes, words] : std::vector<std::pair<std::string, std::string>>{
           {replaced(view, "2 8", "2 eight"), "'t': line 25: expected a number"},
           {replaced(view, "2 8", "1 8"), "two values for node 1"},
           {replaced(view, "0\n1\n2", "0\n3\n2"), "3 components"},
           {view + replaced(view, "3\n0", "3\n1"), "several time steps"}}) {
    const MeshFile file(mesh + bytes);
    const MeshSource source(file.refined(0), world());
    EXPECT_TRUE(mentions(refusal([&] { source.view(0, {}); }), words));
  }
  const std::vector<double> partial = parse(mesh + view).views.at(0).values;
  EXPECT_TRUE(partial.at(1) == 8 && std::isnan(partial.at(2)));

  const std::string damaged = mesh + "$Periodic\n1\n1 2\n$EndPeriodic\n";
  EXPECT_EQ(parse_error(damaged), "(accepted)");
  EXPECT_TRUE(mentions(refusal([&] { make_whole_mesh(read_gmsh(damaged), {.periodic = true}); }),
                       "in $Periodic"));
}

TEST(Gmsh, ErrorsNameTheFileOnEveryRank) {
  const MeshFile file(on_square({"2 0 1 2 6"}));
  EXPECT_TRUE(mentions(refusal([&] { build_mesh(file.refined(0), world()); }), ".msh: line"));
  EXPECT_TRUE(mentions(refusal([] { build_mesh({.file = "absent.msh"}, world()); }), "absent.msh"));
}

}  // namespace
}  // namespace tutti::mesh::checks
