using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Postgres.Generated
{
    /// <inheritdoc />
    public partial class StoredHistories : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_records_vehicle",
                table: "records");

            migrationBuilder.AddColumn<long>(
                name: "uncleaned",
                table: "ledger",
                type: "bigint",
                nullable: false,
                defaultValue: 0L);

            migrationBuilder.CreateTable(
                name: "partitions",
                columns: table => new
                {
                    id = table.Column<int>(type: "integer", nullable: false),
                    batch = table.Column<long>(type: "bigint", nullable: false),
                    recipe = table.Column<long>(type: "bigint", nullable: false),
                    roster = table.Column<byte[]>(type: "bytea", nullable: false),
                    due_after = table.Column<long>(type: "bigint", nullable: false),
                    due_batch = table.Column<long>(type: "bigint", nullable: false),
                    due_count = table.Column<int>(type: "integer", nullable: false),
                    due_vehicles = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_partitions", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "vehicle_histories",
                columns: table => new
                {
                    key = table.Column<long>(type: "bigint", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    batch = table.Column<long>(type: "bigint", nullable: false),
                    recipe = table.Column<long>(type: "bigint", nullable: false),
                    version = table.Column<long>(type: "bigint", nullable: false),
                    words = table.Column<string>(type: "text", nullable: true),
                    history = table.Column<byte[]>(type: "bytea", nullable: false),
                    kept = table.Column<byte[]>(type: "bytea", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_vehicle_histories", x => x.key);
                });

            migrationBuilder.UpdateData(
                table: "ledger",
                keyColumn: "id",
                keyValue: 1,
                column: "uncleaned",
                value: 0L);

            migrationBuilder.CreateIndex(
                name: "ix_records_vehicle_batch",
                table: "records",
                columns: new[] { "vehicle", "batch" });

            migrationBuilder.CreateIndex(
                name: "ix_records_vehicle_superseded_in",
                table: "records",
                columns: new[] { "vehicle", "superseded_in" },
                filter: "superseded_in IS NOT NULL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "partitions");

            migrationBuilder.DropTable(
                name: "vehicle_histories");

            migrationBuilder.DropIndex(
                name: "ix_records_vehicle_batch",
                table: "records");

            migrationBuilder.DropIndex(
                name: "ix_records_vehicle_superseded_in",
                table: "records");

            migrationBuilder.DropColumn(
                name: "uncleaned",
                table: "ledger");

            migrationBuilder.CreateIndex(
                name: "ix_records_vehicle",
                table: "records",
                column: "vehicle");
        }
    }
}
