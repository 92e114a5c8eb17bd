#include "random/inputs.hpp"

#include <fmt/core.h>

#include <optional>

#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::random {

namespace {

void check_lengths(const std::string& name, const Field& field, const mesh::MeshSummary& mesh) {
  const std::vector<int> varying = varying_axes(mesh);
  const int axes = varying.back() + 1;
  const int given = count(field.length.values);
  if (given == 1 || given == axes) return;
  throw InputError(fmt::format(
      "random.{}.length lists {} lengths, but the mesh has {} axes. Give one, or one for each",
      name, given, axes));
}

}  // namespace

Inputs make_inputs(std::vector<Variable> variables, Sampling sampling,
                   const std::vector<std::string>& used_names, const mesh::MeshSource& domain,
                   const parallel::Communicator& ranks) {
  std::map<std::string, KarhunenLoeve> fields;
  std::map<std::string, Field> untruncated;
  for (Variable& variable : variables) {
    check(variable);
    auto* field = std::get_if<Field>(&variable.law);
    if (field == nullptr) continue;
    check_lengths(variable.name, *field, domain.summary());
    if (!field->is_truncated()) {
      untruncated.emplace(variable.name, *field);
      continue;
    }
    try {
      field->terms = fields.try_emplace(variable.name, *field, domain, ranks).first->second.terms();
    } catch (const InputError& error) {
      throw InputError(fmt::format("random.{}.{}", variable.name, error.what()));
    }
  }
  if (!untruncated.empty() && sampling.method == Method::gauss) {
    throw InputError(fmt::format(
        "random.{}: a Gauss rule needs a field with either terms or energy. Give one of them, or "
        "use samples.method = \"sobol\" with a count",
        untruncated.begin()->first));
  }
  sampling.has_realisations |= !untruncated.empty();
  std::erase_if(variables, [&](const Variable& v) { return untruncated.contains(v.name); });

  // One host may fail to read a file that the others can.
  std::optional<Sampler> sampler;
  parallel::fail_together(ranks, [&] { sampler.emplace(variables, sampling, used_names); });
  return {std::move(fields), std::move(sampler).value(), std::move(untruncated), sampling.seed};
}

}  // namespace tutti::random
