#include "text/words.hpp"

#include <gtest/gtest.h>

namespace tutti::text {
namespace {

TEST(Words, SuggestsOnlyWhatIsClose) {
  const std::vector<std::string> keys{"diffusion", "reaction", "source", "l1", "l2", "tolerance"};
  EXPECT_EQ(nearest_word("difusion", keys), "diffusion");
  EXPECT_EQ(nearest_word("SOURCE", keys), "source");
  EXPECT_EQ(nearest_word("suorce", keys), "source");
  EXPECT_EQ(nearest_word("tol", keys), "tolerance");
  EXPECT_EQ(nearest_word("L2", keys), "l2");
  EXPECT_EQ(nearest_word("viscosity", keys), std::nullopt);
  EXPECT_EQ(did_you_mean("reactoin", keys), " Did you mean 'reaction'?");
  EXPECT_EQ(did_you_mean("q", keys), "");
}

TEST(Words, AReplacementIsNotSearchedAgain) { EXPECT_EQ(replaced("a-b-", "-", "--"), "a--b--"); }

}  // namespace
}  // namespace tutti::text
