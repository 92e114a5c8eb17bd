#pragma once

// Every key of a problem file is declared here, and only here. The readers name them through
// `keys`; unknown keys, suggestions and the check of the reference go by the same declarations.

#include <string>
#include <string_view>
#include <vector>

#include "io/document.hpp"

namespace tutti::io {

using Key = std::string;

/// A table. In its path NAME stands for any name, and N for a position in an array of tables.
struct KeyTable {
  KeyTable(std::vector<const KeyTable*>& all, std::string dotted_path);
  Key declare(const char* key) { return names.emplace_back(key); }

  std::string path;
  std::string name;  ///< Within its parent, without NAME or N.
  std::vector<std::string> names;
};

struct SelectorKeys : KeyTable {
  using KeyTable::KeyTable;
  Key on = declare("on"), where = declare("where");
};

struct PlaceKeys : SelectorKeys {
  using SelectorKeys::SelectorKeys;
  Key label = declare("name"), at = declare("at"), kind = declare("kind");
};

/// The terms that `[pde]` and its regions share.
template <class Base>
struct TermKeys : Base {
  using Base::Base;
  Key diffusion = this->declare("diffusion"), velocity = this->declare("velocity"),
      reaction = this->declare("reaction"), nonlinear = this->declare("nonlinear"),
      source = this->declare("source");
};

/// A misplaced key is referred to the first table that has it.
struct Keys {
  std::vector<const KeyTable*> tables;

  struct Top : KeyTable {
    using KeyTable::KeyTable;
    Key format_version = declare("format_version");
  } top{tables, ""};

  struct Mesh : KeyTable {
    using KeyTable::KeyTable;
    Key shape = declare("shape"), cells = declare("cells"), file = declare("file"),
        refine = declare("refine"), scale = declare("scale"), weld = declare("weld"),
        periodic = declare("periodic"), axisymmetric = declare("axisymmetric");
  } mesh{tables, "mesh"};

  struct Data : KeyTable {
    using KeyTable::KeyTable;
    Key file = declare("file"), dataset = declare("dataset"), per = declare("per"),
        column = declare("column"), coordinates = declare("coordinates"),
        interpolation = declare("interpolation");
  } data{tables, "data.NAME"};

  struct Random : KeyTable {
    using KeyTable::KeyTable;
    Key type = declare("type"), mean = declare("mean"), std = declare("std"),
        arithmetic_mean = declare("arithmetic_mean"), arithmetic_std = declare("arithmetic_std"),
        min = declare("min"), max = declare("max"), covariance = declare("covariance"),
        variance = declare("variance"), length = declare("length"), terms = declare("terms"),
        energy = declare("energy");
  } random{tables, "random.NAME"};

  struct Correlation : KeyTable {
    using KeyTable::KeyTable;
    Key between = declare("between"), value = declare("value");
  } correlation{tables, "correlation.N"};

  struct Samples : KeyTable {
    using KeyTable::KeyTable;
    Key method = declare("method"), points = declare("points"), count = declare("count"),
        seed = declare("seed"), file = declare("file");
  } samples{tables, "samples"};

  TermKeys<KeyTable> pde{tables, "pde"};
  TermKeys<SelectorKeys> region{tables, "pde.region.N"};

  struct Boundary : SelectorKeys {
    using SelectorKeys::SelectorKeys;
    Key dirichlet = declare("dirichlet"), neumann = declare("neumann"), robin = declare("robin"),
        nonlinear = declare("nonlinear");
  } boundary{tables, "boundary.N"};

  struct Control : SelectorKeys {
    using SelectorKeys::SelectorKeys;
    Key kind = declare("kind"), lower = declare("lower"), upper = declare("upper"),
        mass = declare("mass");
  } control{tables, "control"};

  struct Objective : SelectorKeys {
    using SelectorKeys::SelectorKeys;
    Key target = declare("target"), kind = declare("kind"), weight = declare("weight"),
        side = declare("side"), l2 = declare("l2"), l1 = declare("l1"), risk = declare("risk"),
        level = declare("level"), smoothing = declare("smoothing"), mix = declare("mix"),
        aversion = declare("aversion");
  } objective{tables, "objective"};

  struct Point : KeyTable {
    using KeyTable::KeyTable;
    Key at = declare("at"), on = declare("on"), rate = declare("rate");
  } point{tables, "pde.point.N"};

  struct Actuator : PlaceKeys {
    using PlaceKeys::PlaceKeys;
    Key profile = declare("profile"), lower = declare("lower"), upper = declare("upper"),
        price = declare("price");
  } actuator{tables, "actuator.N"};

  struct Sensor : PlaceKeys {
    using PlaceKeys::PlaceKeys;
    Key target = declare("target"), weight = declare("weight"), side = declare("side");
  } sensor{tables, "sensor.N"};

  struct Limit : PlaceKeys {
    using PlaceKeys::PlaceKeys;
    Key lower = declare("lower"), upper = declare("upper"), level = declare("level");
  } limit{tables, "limit.N"};

  struct Solver : KeyTable {
    using KeyTable::KeyTable;
    Key preset = declare("preset"), tolerance = declare("tolerance"),
        max_iterations = declare("max_iterations"), continuation = declare("continuation"),
        smoother = declare("smoother"), pre_sweeps = declare("pre_sweeps"),
        post_sweeps = declare("post_sweeps"), damping = declare("damping"),
        cycle = declare("cycle"), hierarchy = declare("hierarchy"),
        coarsest_nodes = declare("coarsest_nodes"), max_levels = declare("max_levels"),
        krylov = declare("krylov"), restart = declare("restart"), precision = declare("precision"),
        checkpoint_seconds = declare("checkpoint_seconds"),
        time_limit_seconds = declare("time_limit_seconds");
  } solver{tables, "solver"};

  struct Accuracy : KeyTable {
    using KeyTable::KeyTable;
    Key tolerance = declare("tolerance");
  } accuracy{tables, "accuracy"};

  struct Output : KeyTable {
    using KeyTable::KeyTable;
    Key states = declare("states");
  } output{tables, "output"};
};

/// It is made when first used, so that a caller's static objects may state problems too.
const Keys& keys();

/// Every key, by its dotted path.
std::vector<std::string> known_keys();

bool is_array_of_tables(std::string_view key);

/// Throws InputError at the first key that is not known, and suggests the nearest that is.
void check_keys(const Document& document);

}  // namespace tutti::io
