// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_BEARER_H
#define NETMIMO_BEARER_H

#include "ns3/lte-rlc.h"

#include <deque>
#include <functional>

namespace ns3::netmimo
{

/**
 * The packets for one user: a queue, and a pair of ns-3's unacknowledged-mode RLC entities that
 * cut them to the size of transport blocks and put them together again.
 *
 * The RLC is fed only what it is about to send. Its own buffer is slow to shorten and does not
 * say which packets it loses.
 */
class Bearer : private LteMacSapProvider, private LteRlcSapUser
{
  public:
    /// Gets a whole packet and its EtherType.
    using DeliverCallback = std::function<void(Ptr<Packet>, uint16_t)>;
    /// Gets a packet that will never arrive.
    using LoseCallback = std::function<void(Ptr<const Packet>)>;

    Bearer(DeliverCallback deliver, LoseCallback lose);
    ~Bearer() override;
    Bearer(const Bearer&) = delete;
    Bearer& operator=(const Bearer&) = delete;

    /// Add a packet to the queue.
    void Enqueue(Ptr<const Packet> packet, uint16_t protocol);

    /// \return the bytes of the packets that have not yet entered the RLC
    uint64_t GetWaitingBytes() const;
    /// \return the number of those packets
    uint64_t GetNWaiting() const;
    /// \return the packets that are neither delivered nor known to be lost
    uint64_t GetNOutstanding() const;
    /// \return enough bytes of transport block to send everything, headers included
    uint64_t GetBacklogBytes() const;

    /// Append RLC PDUs of at most this many bytes in all. \return their size
    uint32_t Send(uint32_t bytes, std::vector<Ptr<Packet>>& pdus);

    /// Take in a PDU at the user's end.
    void Receive(Ptr<Packet> pdu);

  private:
    /// A packet as it was offered.
    struct Entry
    {
        Ptr<const Packet> packet; //!< Kept for its packet tags, which the RLC does not carry
        uint16_t protocol;        //!< EtherType
    };

    /// Move the next waiting packet into the RLC.
    void FeedRlc();

    void TransmitPdu(TransmitPduParameters params) override;
    void ReportBufferStatus(ReportBufferStatusParameters params) override;
    void ReceivePdcpPdu(Ptr<Packet> sdu) override;

    DeliverCallback m_deliver;    //!< The user's upper layer
    LoseCallback m_lose;          //!< The MAC's accounts
    Ptr<LteRlc> m_sender;         //!< At the gateway
    Ptr<LteRlc> m_receiver;       //!< At the user
    std::deque<Entry> m_entries;  //!< Outstanding packets, oldest first
    size_t m_fed{0};              //!< How many of them have entered the RLC
    uint16_t m_oldestSequence{0}; //!< Sequence number of the first of them
    uint64_t m_waitingBytes{0};   //!< See GetWaitingBytes()
    uint32_t m_bytesInRlc{0};     //!< Fed and not yet sent
    Ptr<Packet> m_latestPdu;      //!< The sender's answer to an opportunity
};

} // namespace ns3::netmimo

#endif // NETMIMO_BEARER_H
