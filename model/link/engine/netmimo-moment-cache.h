// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_MOMENT_CACHE_H
#define NETMIMO_MOMENT_CACHE_H

#include "../netmimo-transmission-cache.h"
#include "netmimo-fitted-distributions.h"

namespace ns3::netmimo
{

/// The moments of the latest transmissions.
class MomentCache
{
  public:
    /// What is known of one transmission.
    struct Entry
    {
        std::vector<SinrParts> means;          //!< By user
        std::vector<FittedDistributions> fits; //!< By user; see FitDistributions()
    };

    /// \return the entry, which is valid until the next call \throws ConfigError if it is invalid
    const Entry& Find(const Transmission& transmission, const GainTable& gains, uint32_t antennas);

  private:
    /// A slot's transmissions are drawn first and predicted later, and a scheduler's frames repeat.
    TransmissionCache<Entry> m_entries{128};
    DeterministicEquivalent m_equivalent{0}; //!< Fills them
};

} // namespace ns3::netmimo

#endif // NETMIMO_MOMENT_CACHE_H
