// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SUBBAND_SCHEDULER_H
#define NETMIMO_SUBBAND_SCHEDULER_H

#include "../../plan/shares/netmimo-rate-table.h"
#include "netmimo-greedy-pairing.h"
#include "netmimo-mixed-mode-scheduler.h"

#include <map>

namespace ns3::netmimo
{

/**
 * Proportional fair on each subband, with greedy pairing on the estimates of the latest sounding.
 * Chosen by its TypeId.
 *
 * The plan's services keep their shares, schemes, users and most streams, and guarantees still go
 * first. Only the choice among a service's users is new. Manual: "Following the channel".
 */
class SubbandScheduler : public MixedModeScheduler
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /// Pull each user towards the turns that the plan gives it, for another rule of fairness.
    void KeepPlannedTurns()
    {
        m_keepsTurns = true;
    }

  private:
    /// What is kept of a user. Its bits and turns are sums with a fading memory.
    struct UserState
    {
        double bits{0};         //!< Per symbol, that its blocks were expected to carry
        double turns{0};        //!< Those blocks
        double correctionDb{0}; //!< See PairingCandidate
        double expectedDb{0};   //!< The sum over its streams and subbands in the latest slot
        uint32_t streams{0};    //!< Their number
    };

    /// The streams of one subband, as ComposeTransmission() wants them.
    struct Choice
    {
        std::vector<uint32_t> users; //!< By stream
        std::vector<double> sinrs;   //!< The same, as expected
    };

    std::vector<Transmission> DoScheduleSlot(const SlotContext& slot) override;
    uint32_t Fill(size_t service,
                  uint32_t blocks,
                  uint32_t shortestRun,
                  std::vector<uint32_t>& demand,
                  const GainTable& gains) override;

    /// \return what a user's bits count for
    double GetWeight(uint32_t user) const;

    /// \return what a user's stream is worth to its cluster, and what it meets there
    PairingCandidate Describe(uint32_t user,
                              const Mode& mode,
                              uint32_t cluster,
                              uint32_t blocks,
                              uint32_t demand) const;

    /// \return the bits per symbol that count at this SINR
    double GetBits(double sinr) const;

    /// One cluster's choice to make. It needs nothing else, so any thread may make it.
    struct Problem
    {
        GreedyPairing rules;                        //!< For the cluster
        std::vector<PairingCandidate> candidates;   //!< Its streams with demand
        std::vector<std::complex<float>> estimates; //!< A column for each
    };

    /// \return that of a cluster with these members, on the next blocks
    Problem Pose(const Service& service,
                 uint32_t cluster,
                 const std::vector<uint32_t>& members,
                 uint32_t blocks,
                 const std::vector<uint32_t>& demand) const;

    /// \return the streams that these clusters serve
    Choice Pair(const std::vector<Problem>& problems) const;

    /// Enter what the users are expected to get from this many blocks.
    void Record(const Choice& choice, uint32_t blocks);

    uint32_t m_subbandBlocks{0};           //!< SubbandBlocks
    uint32_t m_maxLayers{0};               //!< MaxLayers
    bool m_keepsTurns{false};              //!< See KeepPlannedTurns()
    const SlotContext* m_context{nullptr}; //!< During a slot of a sounded carrier
    std::optional<RateTable> m_rates;      //!< Of the link, from the first such slot on
    std::vector<UserState> m_users;        //!< By index
    Time m_latestSlot;                     //!< When their sums were last aged
    std::map<size_t, uint32_t> m_subbands; //!< By service, the latest of its frequency reuse
};

} // namespace ns3::netmimo

#endif // NETMIMO_SUBBAND_SCHEDULER_H
