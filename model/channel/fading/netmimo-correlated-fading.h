// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CORRELATED_FADING_H
#define NETMIMO_CORRELATED_FADING_H

#include "netmimo-fading-model.h"

#include <map>
#include <mutex>

namespace ns3::netmimo
{

/**
 * Rayleigh fading from scatterers around the user. Chosen by its TypeId.
 *
 * The array faces along the site's boresight, and its antennas are numbered row by row. A wave from
 * the azimuth a and the elevation e reaches the antenna in column c and row r with the phase
 * 2 pi d (c sin a cos e + r sin e). Both angles are Gaussian around those of the user. A linear
 * array knows only one angle, asin(sin a cos e), which has the azimuth's spread.
 *
 * The channel is a sum of plane waves from a fixed grid of angles, which is so fine that the
 * covariance is within 1e-4 of the integral. No link needs a matrix of its own. Manual: "Fading".
 */
class CorrelatedFading : public FadingModel
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    bool IsThreadSafe() const override
    {
        return true;
    }

    bool IsWhite() const override
    {
        return false;
    }

    void GetCovariance(uint32_t site,
                       uint32_t user,
                       const GainTable& gains,
                       WideMatrixView covariance) const override;

  protected:
    void DoDrawBlock(const FadingBlock& block, MatrixView channels) override;

    /// Write the phases of a plane wave from this direction, with that phase at the first antenna.
    void Steer(const Vector& direction, double phase, WideMatrixView wave) const;

  private:
    /// The plane waves for one number of antennas.
    struct Grid
    {
        int azimuths;             //!< Evenly round the circle
        int elevations;           //!< The same; 1 for a linear array
        Eigen::MatrixXcd wide;    //!< One column per wave, by elevation and then by azimuth
        std::vector<float> split; //!< The same as vectors for Kernels::sumProducts()
    };

    /// The waves that reach a site from one user.
    struct Spectrum
    {
        std::vector<std::pair<int, int>>
            arcs;                       //!< Of neighbours in the grid: the first, and how many
        std::vector<double> amplitudes; //!< Arc by arc; their squares sum to 1
    };

    /// \return the antennas in a row \throws ConfigError if they fill no whole rows
    Eigen::Index CountColumns(Eigen::Index antennas) const;

    /// \return the grid, which is made at first use
    const Grid& GetGrid(Eigen::Index antennas) const;

    /// Write the spectrum of a user in this direction.
    void FindSpectrum(const Grid& grid, const Vector& direction, Spectrum& spectrum) const;

    uint32_t m_rows{1};                           //!< Rows
    double m_spacing{0.5};                        //!< Spacing
    double m_azimuthSpreadDeg{10};                //!< AzimuthSpread
    double m_elevationSpreadDeg{10};              //!< ElevationSpread
    mutable std::mutex m_mutex;                   //!< Guards m_grids
    mutable std::map<Eigen::Index, Grid> m_grids; //!< By the number of antennas
};

} // namespace ns3::netmimo

#endif // NETMIMO_CORRELATED_FADING_H
