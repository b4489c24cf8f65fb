// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SLOT_EVALUATOR_H
#define NETMIMO_SLOT_EVALUATOR_H

#include "netmimo-transport-block.h"

#include "ns3/netmimo-link-engine.h"

#include <functional>

namespace ns3::netmimo
{

/// Turns a slot's transmissions into each user's grant, for the native PHY and the LTE plug-in.
class SlotEvaluator
{
  public:
    /// Is told of one stream on one block, with the block's number and its data symbols.
    using Observer =
        std::function<void(uint32_t user, uint32_t block, uint32_t symbols, const SinrParts&)>;

    /**
     * \param engine draws and predicts the SINRs
     * \param antennas per site (M)
     * \param predicts false for an ideal code, whose sender knows the true SINRs
     */
    SlotEvaluator(Ptr<LinkEngine> engine, uint32_t antennas, bool predicts)
        : m_engine(engine),
          m_antennas(antennas),

          m_predicts(predicts)
    {
    }

    /// \param usableSymbols of one block's width in the slot: what control leaves to pilots and
    /// data
    /// \return by user, without blocks for the unscheduled; valid until the next call
    const std::vector<Grant>& Evaluate(const std::vector<Transmission>& transmissions,
                                       const GainTable& gains,
                                       double usableSymbols,
                                       const Observer& observer);

  private:
    /// Tell the engine's sampler of the predictions that need it. \return that, or null if none
    /// does
    LinkSampler* Foresee(const std::vector<Transmission>& transmissions, const GainTable& gains);

    Ptr<LinkEngine> m_engine; //!< See the constructor
    uint32_t m_antennas;      //!< See the constructor

    bool m_predicts;              //!< See the constructor
    std::vector<Grant> m_grants;  //!< Keeps its memory
    std::vector<size_t> m_filled; //!< By user: the blocks of its grant so far
};

} // namespace ns3::netmimo

#endif // NETMIMO_SLOT_EVALUATOR_H
