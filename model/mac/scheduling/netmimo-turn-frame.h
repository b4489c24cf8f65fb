// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_TURN_FRAME_H
#define NETMIMO_TURN_FRAME_H

#include "../../plan/shares/netmimo-deficit-round-robin.h"

namespace ns3::netmimo
{

/**
 * The runs of one service. While the same users stay backlogged, it takes a frame of them from the
 * round robin and sends that several times, so that the link engine meets transmissions that it
 * knows. Manual: "Frames".
 */
class TurnFrame
{
  public:
    static constexpr size_t MOST_RUNS = 48; //!< Of a frame

    /// The arguments are those of DeficitRoundRobin, but for the plan, which must outlive this.
    TurnFrame(const Service& service, const Plan& plan, double phase);

    /**
     * Start the service's part of a slot, and perhaps a frame.
     * \param demand non-zero for backlogged users
     * \param gains for the choice of pilots
     * \param blocks that it is to fill
     * \param runs into which they are to be cut
     * \param dither from 0 to 1, which is to round the ends of those
     * \return that dither, or within a frame the one that this part of it had before
     */
    double StartSlot(const std::vector<uint32_t>& demand,
                     const GainTable& gains,
                     uint32_t blocks,
                     uint32_t runs,
                     double dither);

    /// As DeficitRoundRobin::Next().
    Transmission Next(const std::vector<uint32_t>& demand, const GainTable& gains);

    /// As DeficitRoundRobin::Resume(), which ends the frame.
    Transmission Resume(const std::vector<uint32_t>& demand, const GainTable& gains, double rest);

    /// \return the round robin
    const DeficitRoundRobin& GetTurns() const
    {
        return m_turns;
    }

  private:
    /// Note who is backlogged, and on which gains. \return whether that is as for the last run
    bool IsSteady(const std::vector<uint32_t>& demand, const GainTable& gains);

    DeficitRoundRobin m_turns; //!< Makes the runs
    double m_pilotPower;       //!< The plan's
    uint32_t m_subbands;       //!< F
    double m_wait;             //!< The rounds of the subbands in which the rarest user has one turn
    std::vector<uint32_t> m_members;   //!< The service's users
    std::vector<uint8_t> m_backlogged; //!< By member, at the last run
    uint64_t m_revision{0};            //!< Of the gains then
    double m_steadyBlocks{0};          //!< Since either has changed
    std::vector<Transmission> m_frame; //!< The latest
    uint64_t m_runsLeft{0};            //!< Until that has been sent often enough
    double m_dither{0};                //!< Of its start
};

} // namespace ns3::netmimo

#endif // NETMIMO_TURN_FRAME_H
