using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Sqlite.Generated
{
    /// <inheritdoc />
    public partial class Worsening : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<DateTime>(
                name: "reopened_at",
                table: "alerts",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "stake_acknowledged",
                table: "alerts",
                type: "REAL",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "reopened_at",
                table: "alerts");

            migrationBuilder.DropColumn(
                name: "stake_acknowledged",
                table: "alerts");
        }
    }
}
