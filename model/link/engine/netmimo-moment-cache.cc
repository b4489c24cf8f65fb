// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-moment-cache.h"

namespace ns3::netmimo
{

const MomentCache::Entry&
MomentCache::Find(const Transmission& transmission, const GainTable& gains, uint32_t antennas)
{
    return m_entries.Find(transmission, gains, antennas, [&](Entry& entry) {
        m_equivalent.antennas = antennas;
        entry.means = m_equivalent.Evaluate<true>(transmission, gains);
        FitDistributions(transmission, gains, entry.means, m_equivalent.GetSpreads(), entry.fits);
    });
}

} // namespace ns3::netmimo
