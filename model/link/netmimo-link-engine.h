// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LINK_ENGINE_H
#define NETMIMO_LINK_ENGINE_H

#include "ns3/netmimo-gain-table.h"
#include "ns3/netmimo-transmission.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

namespace ns3::netmimo
{

/// Turns a transmission into the SINRs of one coherence block.
class LinkEngine : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /**
     * Simulate one block, independent of all earlier ones.
     * \param transmission what the network does
     * \param gains the large-scale gains
     * \param antennas antennas per site (M)
     * \return one entry per served user, in the transmission's order; valid until the next call
     * \throws ConfigError if the transmission contradicts itself or the gain table
     */
    const std::vector<SinrParts>& Evaluate(const Transmission& transmission,
                                           const GainTable& gains,
                                           uint32_t antennas);

    /// Fix the random streams, from this index on. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// Signature of the PrecoderFallback trace source.
    using FallbackCallback = void (*)(const ClusterTransmission& cluster);

  protected:
    /// Report that a cluster's precoder met a singular or nearly singular matrix.
    void NotifyFallback(const ClusterTransmission& cluster) const;

  private:
    /// Add the received powers to parts, whose entries name their users and are otherwise zero.
    virtual void DoEvaluate(const Transmission& transmission,
                            const GainTable& gains,
                            uint32_t antennas,
                            std::vector<SinrParts>& parts) = 0;

    /// \copydoc AssignStreams
    virtual int64_t DoAssignStreams(int64_t stream) = 0;

    std::vector<SinrParts> m_parts;                             //!< The latest result
    TracedCallback<const ClusterTransmission&> m_fallbackTrace; //!< PrecoderFallback
};

} // namespace ns3::netmimo

#endif // NETMIMO_LINK_ENGINE_H
