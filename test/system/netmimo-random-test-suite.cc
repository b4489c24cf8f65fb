// SPDX-License-Identifier: GPL-2.0-only

// The first of the studies that utils/random-studies runs by the thousand.

#include "netmimo-random-study.h"

namespace ns3::netmimo::tests::random_suite
{

namespace
{

void
CheckStudy(Check& t, uint32_t seed)
{
    const RandomStudy study(seed);
    for (const std::string& finding : study.GetFindings())
    {
        t.True(false, Concatenate("study ", seed, ", ", study.GetDescription(), ": ", finding));
    }
}

void
TheFirstStudiesKeepTheirPromises(Check& t)
{
    for (uint32_t seed = 1; seed <= 60; ++seed)
    {
        CheckStudy(t, seed);
    }
}

/// These uplinks have joint clusters without reuse, where a rate hangs on who shares the pilot.
void
WeakSendersLeaveTheOthersTheirPilots(Check& t)
{
    for (const uint32_t seed : {1766, 2586})
    {
        CheckStudy(t, seed);
    }
}

/// Here a sender takes every other turn, and so does a neighbour who drowns it.
void
NoSenderAlwaysMeetsTheSameNeighbour(Check& t)
{
    CheckStudy(t, 9626);
}

/// Here LTE users with a maximum rate are so weak that their PDUs hold a few bytes, up and down.
void
AMaximumHoldsOnTinyBlocks(Check& t)
{
    for (const uint32_t seed : {2873, 7313})
    {
        CheckStudy(t, seed);
    }
}

/// Here the subband scheduler meets a sender at the edge of reach, beside two strong ones.
void
AUserWhoDecodesNothingLeavesBlocks(Check& t)
{
    CheckStudy(t, 546);
}

/// Here the estimates promise more streams than pay, under conjugate beams and on the uplink.
void
PairingKeepsToThePlannedStreams(Check& t)
{
    for (const uint32_t seed : {1414, 9366})
    {
        CheckStudy(t, seed);
    }
}

/// Here senders at the edge of reach have soundings that are mostly noise.
void
AWeakSounderGetsThrough(Check& t)
{
    for (const uint32_t seed : {196, 2436})
    {
        CheckStudy(t, seed);
    }
}

/// Here the search for max-min fairness turns users who had more than enough into the worst.
void
MaxMinHeedsANewWorstUser(Check& t)
{
    CheckStudy(t, 3234);
}

/// Here contaminated sounding makes one user with four streams the best use of most blocks.
void
MixedModeFindsOneUserWithAllItsStreams(Check& t)
{
    CheckStudy(t, 3276);
}

/// Here one of two carriers is off for 0.7 s, with a failed block that holds the start of a packet.
void
AStaleBlockSpoilsNoPacket(Check& t)
{
    CheckStudy(t, 7007);
}

/// Here so few users have data that a mode of network-wide MMSE starts without any.
void
AModeMayStartEmpty(Check& t)
{
    for (const uint32_t seed : {5423, 5621})
    {
        CheckStudy(t, seed);
    }
}

const Suite g_suite(
    "netmimo-random",
    {{"the first studies keep their promises", TheFirstStudiesKeepTheirPromises},
     {"weak senders leave the others their pilots", WeakSendersLeaveTheOthersTheirPilots},
     {"no sender always meets the same neighbour", NoSenderAlwaysMeetsTheSameNeighbour},
     {"a user who decodes nothing leaves blocks", AUserWhoDecodesNothingLeavesBlocks},
     {"pairing keeps to the planned streams", PairingKeepsToThePlannedStreams},
     {"a weak sounder gets through", AWeakSounderGetsThrough},
     {"max-min heeds a new worst user", MaxMinHeedsANewWorstUser},
     {"mixed mode finds one user with all its streams", MixedModeFindsOneUserWithAllItsStreams},
     {"a stale block spoils no packet", AStaleBlockSpoilsNoPacket},
     {"a mode may start empty", AModeMayStartEmpty},
     {"a maximum holds on tiny blocks", AMaximumHoldsOnTinyBlocks}});

} // namespace

} // namespace ns3::netmimo::tests::random_suite
