// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_HARQ_LINK_H
#define NETMIMO_HARQ_LINK_H

#include "netmimo-bearer-set.h"
#include "netmimo-harq-process.h"

#include "ns3/netmimo-counters.h"

#include <memory>

namespace ns3::netmimo
{

/**
 * One user's transport blocks in one direction: their size, their retransmission, and their
 * delivery in order.
 *
 * An attempt spans several grants if one is too small for it. That is so for a weak user with few
 * blocks, and for a last attempt, which makes up for earlier ones that were short.
 *
 * The receiver knows from the grant which attempt is the last, so it holds back what it has decoded
 * only until all earlier blocks are decoded or given up. The RLC then needs no reordering timer.
 */
class HarqLink
{
  public:
    /// \param settings must outlive the link \param user its index
    HarqLink(const LinkSettings& settings, uint32_t user)
        : m_adapter(settings, user)
    {
    }

    /// Take in the feedback that is due. \return the flow, which wants at most this many blocks
    FlowState Describe(uint32_t blocks);

    /// \return whether there is anything to send, now or when feedback comes
    bool IsBusy();

    /// Append retransmissions, oldest first, then a new transport block on the remaining blocks.
    void Fill(const Grant& grant, std::vector<Ptr<TransportBlock>>& sent);

    /// Take the outcome of an attempt, at the receiver.
    void Receive(Ptr<TransportBlock> transportBlock, bool decoded);

    BearerSet bearers;     //!< The payload
    LinkCounters counters; //!< Of the blocks and the filler; packets count with their bearers

  private:
    /// A HARQ process with its payload.
    struct Process : public HarqProcess
    {
        std::vector<Segment> segments; //!< The payload
        uint32_t fillerBytes{0};       //!< Further payload, of saturated traffic
        bool stretched{false};         //!< Its first attempt needed several grants
        uint64_t leastSymbols{0};      //!< In all attempts, once the latest may end
        Time feedbackAt;               //!< Of the latest attempt
    };

    /// Begin another attempt at a block whose failure the sender has learnt.
    void Repeat(Process& process) const;

    /// Go on with an attempt, on as many of these blocks as it takes. \return the first of the rest
    Allocation::const_iterator Continue(Process& process,
                                        Allocation::const_iterator first,
                                        Allocation::const_iterator end) const;

    /// Gather these blocks too. \return a new transport block, once they are enough for one
    Ptr<Process> Gather(const Allocation& blocks, const Allocation& predicted);

    /// \return a new transport block with only its payload, or null if that would be empty
    Ptr<Process> MakePayload(const LinkAdapter::Capacity& capacity);

    Time m_servedAt;                       //!< Its latest grant
    LinkAdapter m_adapter;                 //!< Sizes the transport blocks
    double m_creditBits{0};                //!< Of an ideal code: capacity that was too small to use
    std::vector<Ptr<Process>> m_processes; //!< Not yet delivered or given up, oldest first

    Allocation m_gathered; //!< Blocks towards the next transport block, with their true SINRs
    Allocation m_expected; //!< The same, with the SINRs that the sender expects
};

} // namespace ns3::netmimo

#endif // NETMIMO_HARQ_LINK_H
