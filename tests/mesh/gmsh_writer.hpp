// Writes meshes in each of Gmsh's encodings, for the reader to read back.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "mesh/local_mesh.hpp"

namespace tutti::mesh::checks {

struct FileMesh {
  struct Element {
    int dimension;
    std::vector<GlobalIndex> nodes;  ///< The tags of its corners, and of any second-order nodes.
    std::set<int> groups;
    int type = 0;  ///< Gmsh's code, unless it is a simplex.
  };
  using Link = std::vector<std::array<GlobalIndex, 2>>;  ///< Each node, and then its master.

  std::vector<std::pair<GlobalIndex, Point>> nodes;
  std::vector<Element> elements;
  std::map<std::pair<int, int>, std::string> names;
  std::vector<Link> links = {};
  /// "height" at the nodes, and "first height", that of its first node, for each element.
  bool has_views = false;
};

inline double height(const Point& at) { return at[0] + 2 * at[1] + 4 * at[2]; }

struct Format {
  int version = 4;
  bool is_binary = false;
  bool is_swapped = false;
  int size_bytes = 8;
  std::string newline = "\n";
};

inline std::vector<Format> all_formats() {
  return {{2, false, false, 8, "\n"}, {2, false, false, 8, "\r\n"}, {2, true, false, 8, "\n"},
          {2, true, true, 8, "\n"},   {4, false, false, 8, "\n"},   {4, false, false, 8, "\r\n"},
          {4, true, false, 8, "\n"},  {4, true, true, 8, "\n"},     {4, true, false, 4, "\n"},
          {4, true, true, 4, "\n"}};
}

class GmshWriter {
 public:
  GmshWriter(const FileMesh& mesh, Format format) : mesh_(mesh), format_(std::move(format)) {
    line("$MeshFormat");
    line(fmt::format("{} {:d} {}", format_.version == 2 ? "2.2" : "4.1", format_.is_binary,
                     format_.size_bytes));
    if (format_.is_binary) put(1);
    close("MeshFormat");
    line("$Remarks");
    line("$Nodes 1 2 3");
    line("$EndRemarks");
    line("$PhysicalNames");
    line(std::to_string(mesh.names.size()));
    for (const auto& [key, name] : mesh.names) {
      line(fmt::format("{} {} \"{}\"", key.first, key.second, name));
    }
    line("$EndPhysicalNames");
    format_.version == 2 ? write_v2() : write_v4();
    if (!mesh.links.empty()) write_links();
    if (mesh.has_views) write_views();
  }

  const std::string& bytes() const { return bytes_; }

 private:
  static int type_of(const FileMesh::Element& element) {
    if (element.type != 0) return element.type;
    constexpr std::array linear{15, 1, 2, 4};
    constexpr std::array quadratic{15, 8, 9, 11};
    return (count(element.nodes) == element.dimension + 1 ? linear : quadratic)[element.dimension];
  }

  void line(const std::string& text) { bytes_ += text + format_.newline; }
  void end_record() {
    if (!format_.is_binary) line("");
  }
  void close(const std::string& section) {
    if (format_.is_binary) line("");
    line("$End" + section);
  }

  template <class... T>
  void put(T... values) {
    const auto encoded = [&](auto value) {
      if (!format_.is_binary) return fmt::format("{} ", value);
      std::string raw(reinterpret_cast<const char*>(&value), sizeof value);
      if (format_.is_swapped) std::reverse(raw.begin(), raw.end());
      return raw;
    };
    ((bytes_ += encoded(values)), ...);
  }
  void put_sizes(const std::vector<GlobalIndex>& sizes) {
    const bool is_narrow = format_.version == 2 || format_.size_bytes == 4;
    for (const GlobalIndex size : sizes) is_narrow ? put(static_cast<int>(size)) : put(size);
    end_record();
  }

  /// An element appears once for each of its groups.
  void write_v2() {
    line("$Nodes");
    line(std::to_string(mesh_.nodes.size()));
    for (const auto& [tag, at] : mesh_.nodes) {
      put(static_cast<int>(tag), at[0], at[1], at[2]);
      end_record();
    }
    close("Nodes");
    std::size_t total = 0;
    for (const auto& element : mesh_.elements)
      total += element.groups.size() + element.groups.empty();
    line("$Elements");
    line(std::to_string(total));
    int tag = 0;
    for (const auto& element : mesh_.elements) {
      for (const int group : element.groups.empty() ? std::set{0} : element.groups) {
        format_.is_binary ? put(type_of(element), 1, 2, ++tag) : put(++tag, type_of(element), 2);
        put(group, 77);
        put_sizes(element.nodes);
      }
      first_nodes_[tag] = element.nodes[0];
    }
    close("Elements");
  }

  /// An entity stands for the elements of one type that have the same groups.
  void write_v4() {
    std::map<std::tuple<int, int, std::set<int>>, std::vector<FileMesh::Element>> entities;
    for (const auto& element : mesh_.elements) {
      entities[{element.dimension, type_of(element), element.groups}].push_back(element);
    }
    std::vector<GlobalIndex> by_dimension(4);
    for (const auto& entity : entities) ++by_dimension[entity.second[0].dimension];
    line("$Entities");
    put_sizes(by_dimension);
    int entity_tag = 0;
    for (const auto& entity : entities) {
      const FileMesh::Element& first = entity.second[0];
      put(++entity_tag, 0.0, 0.0, 0.0);
      if (first.dimension > 0) put(1.0, 1.0, 1.0);
      put_sizes({count(first.groups)});
      for (const int group : first.groups) put(group);
      if (first.dimension > 0) put_sizes({0});
    }
    close("Entities");

    write_nodes_v4();
    line("$Elements");
    put_sizes({count(entities), count(mesh_.elements), 1, count(mesh_.elements)});
    entity_tag = 0;
    GlobalIndex element_tag = 0;
    for (const auto& [key, elements] : entities) {
      put(std::get<0>(key), ++entity_tag, type_of(elements[0]));
      put_sizes({count(elements)});
      for (FileMesh::Element element : elements) {
        first_nodes_[++element_tag] = element.nodes[0];
        element.nodes.insert(element.nodes.begin(), element_tag);
        put_sizes(element.nodes);
      }
    }
    close("Elements");
  }

  /// In two blocks, of which the second is parametric.
  void write_nodes_v4() {
    line("$Nodes");
    put_sizes({2, count(mesh_.nodes), 1, 1'000'000});
    for (int block = 0; block < 2; ++block) {
      const Interval share = even_share(count(mesh_.nodes), block, 2);
      put(1, 1, block);
      put_sizes({share.size()});
      for (auto k = share.begin; k < share.end; ++k) put_sizes({mesh_.nodes[k].first});
      for (auto k = share.begin; k < share.end; ++k) {
        for (const double coordinate : mesh_.nodes[k].second) put(coordinate);
        if (block == 1) put(0.25);
        end_record();
      }
    }
    close("Nodes");
  }

  /// Version 2 has them as text in any file. Every second link has a transform.
  void write_links() {
    const bool is_binary = format_.is_binary;
    if (format_.version == 2) format_.is_binary = false;
    line("$Periodic");
    put_sizes({count(mesh_.links)});
    for (int k = 0; k < count(mesh_.links); ++k) {
      put(1, 2, 3);
      end_record();
      if (format_.version == 4) put_sizes({k % 2 * 16});
      if (format_.version == 2 && k % 2 == 1) bytes_ += "Affine ";
      for (int entry = 0; entry < k % 2 * 16; ++entry) put(0.5);
      put_sizes({count(mesh_.links[k])});
      for (const auto& [image, master] : mesh_.links[k]) put_sizes({image, master});
    }
    close("Periodic");
    format_.is_binary = is_binary;
  }

  /// The nodes' values come in two sections, as those of two partitions do.
  void write_views() {
    std::map<GlobalIndex, double> nodes;
    std::array<std::map<GlobalIndex, double>, 2> halves;
    for (const auto& [tag, at] : mesh_.nodes) halves[tag % 2][tag] = nodes[tag] = height(at);
    std::map<GlobalIndex, double> elements;
    for (const auto& [tag, node] : first_nodes_) elements[tag] = nodes.at(node);
    for (const auto& half : halves) write_view("NodeData", "height", half);
    write_view("ElementData", "first height", elements);
  }

  void write_view(const std::string& section, const std::string& name,
                  const std::map<GlobalIndex, double>& values) {
    line("$" + section);
    for (const std::string& text :
         std::vector<std::string>{"1", '"' + name + '"', "1", "0.5", "4", "0", "1",
                                  std::to_string(values.size()), "1"}) {
      line(text);
    }
    for (const auto& [tag, value] : values) {
      put(static_cast<int>(tag), value);
      end_record();
    }
    close(section);
  }

  const FileMesh& mesh_;
  std::map<GlobalIndex, GlobalIndex> first_nodes_;  ///< By the tags that the elements were given.
  Format format_;
  std::string bytes_;
};

}  // namespace tutti::mesh::checks
