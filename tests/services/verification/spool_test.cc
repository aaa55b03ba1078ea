#include "services/verification/spool.h"

#include <gtest/gtest.h>

namespace pampero::verification_service {
namespace {

TEST(Spool, WhatIsBeyondItsMemoryGoesToAFileThatDoesNotGrow) {
  Spool spool(1000);
  Spool::Ticket first = spool.put(std::string(900, 'a'));
  Spool::Ticket second = spool.put(std::string(900, 'b'));
  Spool::Ticket third = spool.put(std::string(3000, 'c'));
  EXPECT_TRUE(second.held.empty());
  const std::int64_t freed = second.offset;
  EXPECT_EQ(spool.take(std::move(second)), std::string(900, 'b'));
  Spool::Ticket fourth = spool.put(std::string(950, 'd'));
  EXPECT_EQ(fourth.offset, freed);
  EXPECT_EQ(spool.take(std::move(third)), std::string(3000, 'c'));
  EXPECT_EQ(spool.take(std::move(fourth)), std::string(950, 'd'));
  EXPECT_EQ(spool.take(std::move(first)), std::string(900, 'a'));
}

}  // namespace
}  // namespace pampero::verification_service
