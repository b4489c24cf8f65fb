// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-transmission-cache.h"

#include <cstring>

namespace ns3::netmimo
{

namespace
{

/// \return whether they have the same bytes; neither kind of user has any padding
template <typename User>
bool
AreSame(const std::vector<User>& a, const std::vector<User>& b)
{
    return a.size() == b.size() &&
           (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(User)) == 0);
}

bool
AreClustersAlike(const ClusterTransmission& a, const ClusterTransmission& b)
{
    return AreSame(a.served, b.served) && AreSame(a.nulled, b.nulled) && a.sites == b.sites &&
           a.beamforming == b.beamforming;
}

} // namespace

bool
AreAlike(const Transmission& a, const Transmission& b)
{
    return a.pilotLength == b.pilotLength && a.direction == b.direction &&
           a.dualNoises == b.dualNoises &&
           std::equal(a.clusters.begin(),
                      a.clusters.end(),
                      b.clusters.begin(),
                      b.clusters.end(),
                      AreClustersAlike);
}

uint64_t
GetFingerprint(const Transmission& transmission)
{
    constexpr uint64_t odd = 0x9e3779b97f4a7c15;
    uint64_t fingerprint = 0;
    for (const ClusterTransmission& cluster : transmission.clusters)
    {
        for (const ServedUser& served : cluster.served)
        {
            fingerprint += (odd * served.user + 1) * (served.pilot + uint64_t{1}) >> 8;
        }
        fingerprint *= odd;
    }
    return fingerprint;
}

} // namespace ns3::netmimo
